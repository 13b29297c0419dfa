// choose, keys, fromToken, current, with, and the test helpers' options.
import {
  choose,
  createContainer,
  current,
  defineModule,
  fromToken,
  injectable,
  keyed,
  provide,
  token,
} from 'unthread';
import { readSettings, setting } from 'unthread/settings';
import { isolate, withContainer } from 'unthread/testing';

const MODE = setting.choice('mode', ['smtp', 'fake']);
const [FLAG, NAME] = [token<boolean>('flag'), token<string>('name')];
const HOST = setting.string('host');
const smtp = defineModule({ name: 'smtp', inputs: { host: HOST } });
const fake = defineModule({ name: 'fake' });

const mail = defineModule({
  name: 'mail',
  inputs: { mode: MODE },
  imports: [choose(MODE, { smtp, fake })],
});
choose(FLAG, { true: smtp, false: fake });
choose(NAME, { anything: smtp });
choose('untyped', { anything: smtp });
choose(token<1 | 2>('version'), { 1: smtp, 2: fake });
// @ts-expect-error -- a value has no branch
choose(MODE, { smtp });
// @ts-expect-error -- a branch has no value
choose(MODE, { smtp, fake, sms: fake });
// @ts-expect-error -- a flag needs both
choose(FLAG, { true: smtp });
// @ts-expect-error -- a branch is a module
choose(MODE, { smtp, fake: 'fake' });

createContainer({ modules: [mail], values: { mode: 'fake' }, strict: true });
createContainer({ modules: [mail], values: { mode: 'smtp', host: 'mx' } });
// @ts-expect-error -- a branch's input keeps its type
createContainer({ modules: [mail], values: { mode: 'smtp', host: 25 } });
// @ts-expect-error -- it is still required where another module has it too
createContainer({ modules: [mail, smtp], values: { mode: 'fake' } });

export async function fromSettings() {
  const values = await readSettings([mail]);
  // @ts-expect-error -- it has no value unless its branch is chosen
  const host: string = values.host;
  return [host, createContainer({ modules: [mail], values })];
}

const app = createContainer({ modules: [fake] });
app.createChildContainer({ replace: [[fake, smtp]], values: { host: 'mx' } });
// @ts-expect-error -- it takes pairs
app.createChildContainer({ replace: [fake, smtp] });

interface Gateway {
  charge(): void;
}
const GATEWAY = token<Gateway>('gateway');
provide(GATEWAY, { key: 'card', useValue: { charge() {} } });
// @ts-expect-error -- a key is a string
provide(GATEWAY, { key: 1, useValue: { charge() {} } });

@injectable({ deps: [keyed(GATEWAY), keyed(GATEWAY, 'card'), current(NAME)] })
export class Checkout {
  constructor(
    readonly gateways: ReadonlyMap<string, Gateway>,
    readonly card: Gateway,
    readonly user: () => string,
  ) {}
}
// @ts-expect-error -- the map cannot be changed
app.resolve(keyed(GATEWAY)).clear();
// @ts-expect-error -- with a key it is one gateway
app.resolve(keyed(GATEWAY, 'card')).get('card');
// @ts-expect-error -- current injects a function
export const name: string = app.resolve(current(NAME));

const TTL = token<number>('ttl', { default: 60 });
const cache = defineModule({ name: 'cache', inputs: { url: NAME, ttl: TTL } });
createContainer({ modules: [cache.with({ url: fromToken(HOST), ttl: fromToken(TTL) })] });
// @ts-expect-error -- the token's type has to fit the input
cache.with({ url: fromToken(TTL) });
// @ts-expect-error -- the root's values are values
createContainer({ modules: [cache], values: { url: fromToken(HOST) } });

export const configured = (options: { url: string; ttl?: number }) => cache.with(options);
createContainer({ modules: [configured({ url: 'redis' })] });
// @ts-expect-error -- an input without a default cannot be optional
export const loose = (options: { url?: string }) => cache.with(options);

void app.start({ only: [Checkout] });
void withContainer(app, { start: [Checkout], replace: [[fake, smtp]] }, () => {});
// @ts-expect-error -- start is a list or false
void withContainer(app, { start: true }, () => {});

const { unit, mockOf } = isolate(Checkout, { mock: () => ({}) });
unit.card.charge();
mockOf(GATEWAY, 'card').charge();
// @ts-expect-error -- a mock has the type of its token
mockOf(GATEWAY).refund();
// @ts-expect-error -- mock is required
isolate(Checkout, {});
