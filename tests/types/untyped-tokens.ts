// A string or a symbol carries no type, so it fits any, also inside a modifier.
import {
  all,
  createContainer,
  current,
  currentAsync,
  factory,
  inject,
  injectable,
  keyed,
  lazy,
  optional,
  provide,
  token,
} from 'unthread';
import * as core from 'unthread/core';
import { exactly } from './exactly.js';

interface Listener {
  hear(): void;
}
const SYMBOL = Symbol('listener');

export class Fields {
  @inject(all(SYMBOL)) list!: Listener[];
  @inject(optional('listener')) maybe?: Listener;
  @inject(keyed(SYMBOL)) byKey!: ReadonlyMap<string, Listener>;
  @inject(keyed('listener', 'first')) first!: Listener;
  @core.inject(lazy(() => SYMBOL)) later!: () => Listener;
  @core.inject(current(optional(SYMBOL))) now!: () => Listener | undefined;
  @core.inject(currentAsync('listener')) soon!: () => Promise<Listener>;
  @core.inject(factory(SYMBOL, ['name'])) make!: (name: string) => Listener;
  // @ts-expect-error -- it is still a list
  @inject(all(SYMBOL)) one!: Listener;
  // @ts-expect-error -- a token of unknown values is not untyped
  @inject(all(token<unknown>('anything'))) unknown!: Listener[];
}

@injectable()
export class Parameters {
  constructor(
    @inject(all(SYMBOL)) _list: Listener[],
    @inject(lazy(() => 'listener')) _later: () => Listener,
    @inject(optional(SYMBOL)) _maybe?: Listener,
  ) {}
}

@injectable({ deps: [all(SYMBOL), keyed(SYMBOL, 'first'), optional(SYMBOL)] })
export class Listed {
  constructor(_list: Listener[], _first: Listener, _maybe?: Listener) {}
}

@injectable({ deps: { list: all('listener'), maybe: optional(SYMBOL) } })
export class Named {
  constructor(_deps: { list: Listener[]; maybe?: Listener }) {}
}

provide(SYMBOL, { deps: [optional('inner')], useFactory: (inner?: Listener) => inner });
const app = createContainer();
app.invoke((maybe?: Listener) => maybe, [optional(SYMBOL)]);
exactly<Listener[]>()(app.resolve(all<Listener>(SYMBOL)));
