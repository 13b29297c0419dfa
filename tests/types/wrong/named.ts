// This must not compile. The first lines of each error must hold what the comment above it says.
import { createContainer, optional, provide, scoped, singleton, token, wrap } from 'unthread';
import { injectable } from 'unthread/core';

const [HOST, PORT] = [token<string>('host'), token<number>('port')];
interface Address {
  host: string;
  port: number;
  backlog?: number;
}
class Server {
  constructor(readonly address: Address) {}
}

// says: deps.port is missing
@singleton({ deps: { host: HOST } })
export class Missing extends Server {}

// says: "deps.port has the wrong type": { injects: string; parameter: number; }
@injectable({ deps: { host: HOST, port: HOST } })
export class WrongType extends Server {}

// says: "deps.host has the wrong type": { injects: string | undefined; parameter: string; }
@scoped({ deps: { host: optional(HOST), port: PORT } })
export class MayLack extends Server {}

// says: deps.backlgo is not a key that the constructor takes
@singleton({ deps: { host: HOST, port: PORT, backlgo: PORT } })
export class Misspelt extends Server {}

// says: with named deps, the constructor must take one object
@singleton({ deps: { host: HOST, port: PORT } })
export class Positional {
  constructor(_host: string, _port: number) {}
}

// says: Types of property 'port' are incompatible
singleton({ deps: { host: HOST, port: 80 } });

// says: deps.port is missing
provide(Server, { deps: { host: HOST } });
// says: deps.host has the wrong type
provide(Server, { useClass: Server, deps: { host: PORT, port: PORT } });
// says: Property 'port' is missing
provide(PORT, { deps: { host: HOST }, useFactory: (address: Address) => address.port });
// says: Property 'port' does not exist
provide(PORT, { deps: { host: HOST }, useAsyncFactory: async ({ port }) => port });
// says: Types of property 'port' are incompatible
provide(PORT, { deps: { host: HOST, port: HOST }, useFactory: (address: Address) => address.port });
// says: Property 'port' is missing
wrap(HOST, { host: HOST }, (_inner, address: Address) => address.host);
// says: Property 'port' is missing
createContainer().invoke((address: Address) => address.port, { host: HOST });

// The compiler shortens a long type, but not the name of the key.
type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Key = `dependency${Digit}${Digit}`;
declare const allButOne: Record<Exclude<Key, 'dependency57'>, typeof PORT>;

// says: deps.dependency57 is missing
@singleton({ deps: { ...allButOne } })
export class Large {
  constructor(_deps: Record<Key, number>) {}
}
// says: deps.dependency57 has the wrong type
provide(Large, { deps: { ...allButOne, dependency57: HOST } });
