// The children and scopes of one container stop together, and the container after them all.
import { createContainer } from 'unthread';
import { rejectionOf } from '../../support/faults.js';
import { closable, gate, holder, ONCE, PER_SCOPE, turn } from '../../support/providers.js';

let log;
beforeEach(() => void (log = []));
afterEach(() => jest.useRealTimers());

/** A hook that logs its beginning and its end, and waits for `until` in between. */
const logged = (name, until) => async () => (log.push(name), await until(), log.push(`/${name}`));
const root = (...more) => createContainer({ providers: [closable(log, 'pool'), ...more] });

function tenant(parent, hooks) {
  const child = parent.createChildContainer({
    providers: [holder('own', ['pool'], { ...ONCE, ...hooks })],
  });
  child.resolve('own');
  return child;
}

test('in each phase they begin newest first, and none waits for another', async () => {
  const app = root();
  for (const name of 'ab') {
    tenant(app, { onStop: logged(`stop-${name}`, turn), onDispose: logged(name, turn) });
  }
  await app.dispose();
  expect(log.join(' ')).toBe('stop-b stop-a /stop-b /stop-a b a /b /a pool');
});

test('scopes and grandchildren do too, and the order inside each stays', async () => {
  const onDispose = ({ name }) => logged(name, turn)();
  const app = root(
    holder('inner', ['pool'], { ...PER_SCOPE, onDispose }),
    holder('outer', ['inner'], { ...PER_SCOPE, onDispose }),
  );
  app.createScope().resolve('outer');
  app.createChildContainer().createScope().resolve('outer');
  await app.dispose();
  expect(log.join(' ')).toBe('outer outer /outer inner /outer inner /inner /inner pool');
});

test('1,000 tenants take as long as one, and all write before the pool closes', async () => {
  jest.useFakeTimers();
  const app = root();
  const write = () => new Promise((done) => setTimeout(done, 20)).then(() => log.push('write'));
  for (let count = 0; count < 1000; count++) tenant(app, { onStop: write, onDispose: write });
  const disposed = app.dispose({ timeout: 8000 });
  await jest.advanceTimersByTimeAsync(40);
  await disposed;
  expect(log).toEqual([...Array(2000).fill('write'), 'pool']);
});

test.each(['onStop', 'onDispose'])(
  'STOP_TIMEOUT counts those that hang in %s, and the others finish',
  async (hook) => {
    const app = root();
    for (let count = 0; count < 10; count++) {
      tenant(app, { [hook]: () => (count < 7 ? gate().passed : log.push('finished')) });
    }
    const error = await rejectionOf(app.dispose({ timeout: 5 }));
    expect(error).toMatchObject({ code: 'STOP_TIMEOUT', path: ['own'] });
    expect(error.message).toContain('waiting for own. 7 of its children and scopes had not');
    expect(log).toEqual(['finished', 'finished', 'finished', 'pool']);
  },
);

test('the failures of all are reported, and each goes on past its own', async () => {
  const app = root();
  for (const name of 'ab') {
    tenant(app, { onStop: () => Promise.reject(name), onDispose: () => void log.push(name) });
  }
  expect((await rejectionOf(app.dispose())).errors).toEqual(['b', 'a']);
  expect(log).toEqual(['b', 'a', 'pool']);
});

test('one may await the disposal of another', async () => {
  const app = root();
  const older = tenant(app, { onDispose: logged('older', turn) });
  tenant(app, { onDispose: logged('newer', () => older.dispose()) });
  await app.dispose();
  expect(log.join(' ')).toBe('newer older /older /newer pool');
});

test("a child that is closing by itself does not hold up its parent's onStop", async () => {
  const app = root(holder('server', [], { ...ONCE, onStop: () => void log.push('stop') }));
  const slow = gate();
  app.resolve('server');
  void tenant(app, { onDispose: logged('child', () => slow.passed) }).dispose();
  const disposed = app.dispose();
  slow.open();
  await disposed;
  expect(log.join(' ')).toBe('child stop /child pool');
});
