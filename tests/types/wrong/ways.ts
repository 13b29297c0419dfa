// This must not compile. The first lines of each error must hold what the comment above it says.
import { Lifecycle, provide, token } from 'unthread';

const PORT = token<number>('port');
abstract class Store {
  abstract read(): string;
}
class Printer {
  print() {}
}
class Scanner {
  scan() {}
}

// says: 'typeof Printer' is not assignable to type 'ClassFor<"useClass", Store>'
provide(Store, { useClass: Printer });
// says: Property 'read' is missing in type 'Scanner'
provide(Store, { useClass: Scanner, deps: [], lifecycle: Lifecycle.Singleton });
// says: Cannot assign an abstract constructor type
provide(Store, { useClass: Store });
// says: Type 'number' is not assignable to type 'Store'
provide(Store, { useValue: 80 });
// says: Type 'string' is not assignable to type 'Store'
provide(Store, { useFactory: () => 'disk' });
// says: 'typeof Printer' is not assignable to type 'InjectionToken<Store>'
provide(Store, { useToken: Printer });
// says: this token cannot be constructed, so give useValue
provide(PORT, { lifecycle: Lifecycle.Singleton });
// says: this token cannot be constructed, so give useValue
provide(Store);
