// A rollback is a shutdown: it lets the work that its start set off finish before it closes anything.
import { CONTAINER, createContainer, OUTCOME, STOPPING, use } from 'unthread';
import { once } from 'node:events';
import { rejectionOf } from '../../support/faults.js';
import { closable, gate, holder, ONCE, PER_SCOPE, service, turn } from '../../support/providers.js';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
let log, credit;
beforeEach(() => void ([log, credit] = [[], gate()]));
afterEach(() => jest.useRealTimers());

const refuse = () => Promise.reject(new Error('port in use'));

async function transfer() {
  const db = use('db');
  log.push('debit');
  await credit.passed;
  log.push(use('db') === db ? 'credit' : 'credit on another db');
}

/** The worker's hooks come before those of the server, which by default fails. */
const bank = (worker, server: object = { onReady: refuse }) =>
  createContainer({
    providers: [
      closable(log, 'db', [], { onStart() {} }),
      holder('worker', [CONTAINER, 'db'], { ...ONCE, ...worker }),
      holder('server', ['worker'], { ...ONCE, ...server }),
    ],
  });
const takeJob = ({ deps: [app] }) => void app.runInScope(transfer);

async function finish(started) {
  const failure = rejectionOf(started);
  await turn().then(turn);
  credit.open();
  return failure;
}

test.each([
  ['an onReady', { onReady: takeJob }, undefined],
  ['an onStart', { onStart: takeJob }, { onStart: refuse }],
  ['an onStop', { onStop: takeJob }, undefined],
  ['waitUntil', { onReady: ({ deps: [app] }) => app.waitUntil(transfer()) }, undefined],
  [
    'a child',
    { onReady: ({ deps }) => takeJob({ deps: [deps[0].createChildContainer()] }) },
    undefined,
  ],
])('a job from %s finishes before the database closes', async (_, worker, server) => {
  expect((await finish(bank(worker, server).start())).code).toBe('CONSTRUCTION_FAILED');
  expect(log).toEqual(['debit', 'credit', 'db']);
});

test('so does one that a listener takes, which has no context', async () => {
  const [listening, failing] = [gate(), gate()];
  const app = bank({ onReady: listening.open }, { onReady: () => failing.passed });
  const started = app.start();
  await listening.passed;
  const job = app.runInScope(() => credit.passed.then(() => use(OUTCOME)));
  failing.fail(new Error('port in use'));
  await finish(started.finally(() => log.push('rejected')));
  expect([(await job).state, log]).toEqual(['succeeded', ['db', 'rejected']]);
});

test.each([
  ['times out', { timeout: 0 }, 'START_TIMEOUT'],
  ['is aborted', { signal: AbortSignal.timeout(0) }, 'START_ABORTED'],
])('and when the start %s', async (_, { timeout, signal }: any, code) => {
  const controller = new AbortController();
  const app = bank({ onReady: takeJob }, { onReady: () => once(use(STOPPING), 'abort') });
  const stopping = app.resolve(STOPPING);
  const failure = rejectionOf(app.start({ timeout, signal: signal && controller.signal }));
  await turn();
  controller.abort();
  if (!stopping.aborted) await once(stopping, 'abort');
  await turn();
  credit.open();
  expect([(await failure).code, log]).toEqual([code, ['debit', 'credit', 'db']]);
});

test('the onStop hooks run first, and what the job builds meanwhile is undone too', async () => {
  const app = createContainer({
    providers: [
      service(log, 'db'),
      service(log, 'ledger', ['db'], { onStart: false, onReady: false }),
      holder('worker', ['db'], {
        ...ONCE,
        onReady: () => void app.runInScope(() => credit.passed.then(() => use('ledger'))),
      }),
      holder('server', ['worker'], { ...ONCE, onReady: refuse }),
    ],
  });
  await finish(app.start());
  expect(log.slice(2)).toEqual(['stop db', 'stop ledger', 'dispose ledger', 'dispose db']);
});

test.each([
  ['the container', (app) => app],
  ['a child', (app) => app.createChildContainer()],
])('a job in %s is told to stop, however late it asks', async (_, from) => {
  const job = async () => void log.push(await turn().then(() => use(STOPPING).aborted));
  const app = bank({ onReady: ({ deps }) => void from(deps[0]).runInScope(job) });
  await rejectionOf(app.start());
  expect([log, app.resolve(STOPPING).aborted]).toEqual([[true, 'db'], false]);
});

test('a singleton that takes the aborted signal meanwhile is undone too', async () => {
  const app = createContainer({
    providers: [
      holder('taker', [STOPPING], ONCE),
      holder('server', [CONTAINER], {
        ...ONCE,
        onReady: ({ deps }) => (deps[0].waitUntil(credit.passed), refuse()),
      }),
    ],
  });
  const failure = rejectionOf(app.start());
  await turn();
  const during = app.resolve<any>('taker');
  credit.open();
  await failure;
  expect([during, app.resolve<any>('taker')].map(({ deps }) => deps[0].aborted)).toEqual([
    true,
    false,
  ]);
});

test('work that comes from outside while it waits is taken, and gets 2 s', async () => {
  jest.useFakeTimers({ doNotFake: ['setImmediate'] });
  const app = bank({ onReady: takeJob });
  const failure = rejectionOf(app.start());
  await turn();
  void app.runInScope(() => gate().passed);
  void app.runInScope(() =>
    turn()
      .then(turn)
      .then(() => log.push('late')),
  );
  credit.open();
  await turn().then(turn).then(turn);
  await jest.advanceTimersByTimeAsync(2000);
  await failure;
  expect(log).toEqual(['debit', 'credit', 'late', 'db']);
});

test('older work whose transaction it closes gets 2 s too, and has then failed', async () => {
  jest.useFakeTimers();
  const onDispose = ({ deps }) => void log.push(deps[1].state);
  const app = createContainer({
    providers: [
      holder('db', [STOPPING], ONCE),
      holder('transaction', ['db', OUTCOME], { ...PER_SCOPE, onDispose }),
      holder('server', [], { ...ONCE, onReady: refuse }),
    ],
  });
  void app.runInScope(() => (use('transaction'), credit.passed));
  const failure = rejectionOf(app.start());
  await jest.advanceTimersByTimeAsync(1999);
  expect(log).toEqual([]);
  await jest.advanceTimersByTimeAsync(1);
  await failure;
  expect(log).toEqual(['failed']);
});

test('what the start has left running may not begin more, though the job may', async () => {
  const tick = gate();
  let late;
  const onReady = ({ deps: [app] }) => {
    void app.runInScope(() => tick.passed.then(() => app.runInScope(transfer)));
    late = rejectionOf(tick.passed.then(() => app.runInScope(transfer)));
  };
  const started = bank({ onReady }).start();
  await finish(
    turn()
      .then(tick.open)
      .then(() => started),
  );
  expect([(await late).code, log]).toEqual(['DISPOSED', ['debit', 'credit', 'db']]);
});

test.each(
  [
    ['began before it', (app) => (void app.runInScope(transfer), app.start())],
    ['calls it', (app) => app.runInScope(() => (use(CONTAINER), app.start()))],
    [
      'joins it',
      (app) => Promise.all([app.start(), app.runInScope(() => (use(CONTAINER), app.start()))]),
    ],
    ['only waits for it', (app, started = app.start()) => app.runInScope(() => started)],
  ].map(([name, start]) => ({ name, start: start as any })),
)('it does not wait for work that $name', async ({ start }) => {
  jest.useFakeTimers();
  const app = createContainer({
    providers: [closable(log, 'db'), holder('server', [], { ...ONCE, onReady: refuse })],
  });
  expect((await rejectionOf(start(app))).message).toContain('port in use');
});

describe('a job that never ends', () => {
  beforeEach(() => void jest.useFakeTimers());

  test('is given 8 s, and named', async () => {
    const failure = rejectionOf(bank({ onReady: takeJob }).start());
    await jest.advanceTimersByTimeAsync(7999);
    expect(log).toEqual(['debit']);
    await jest.advanceTimersByTimeAsync(1);
    expect([(await failure).code, log]).toEqual(['CONSTRUCTION_FAILED', ['debit', 'db']]);
    expect(printed.warnings).toEqual([warning('UNFINISHED_WORK', 'rollback', '1 unfinished')]);
  });

  test.each([100, 30_000])(
    'is given the %d ms of a dispose that comes meanwhile',
    async (timeout) => {
      const app = bank({ onReady: takeJob });
      const failure = rejectionOf(app.start());
      await jest.advanceTimersByTimeAsync(1);
      const stopped = rejectionOf(app.dispose({ timeout }));
      await jest.advanceTimersByTimeAsync(timeout - 1);
      expect(log).toEqual(['debit']);
      await jest.advanceTimersByTimeAsync(1);
      expect([(await failure).code, (await stopped).code]).toEqual([
        'CONSTRUCTION_FAILED',
        'STOP_TIMEOUT',
      ]);
      expect([log, printed.warnings]).toEqual([['debit', 'db'], []]);
    },
  );
});

test("it ends a child's task that rests on what it undoes, and closes the children together", async () => {
  const onRun = async ({ name }, stopping) => (
    await once(stopping, 'abort'),
    log.push(`ran ${name}`)
  );
  const onDispose = async ({ name }) => (log.push(name), await turn(), log.push(`/${name}`));
  const onReady = async ({ deps: [app] }) => {
    for (const name of 'ab') {
      const providers = [holder(name, ['db'], { ...ONCE, onRun, onDispose })];
      await app.createChildContainer({ providers }).start();
    }
  };
  await rejectionOf(bank({ onReady }).start());
  expect(log.slice(0, 2).sort()).toEqual(['ran a', 'ran b']);
  expect(log.slice(2)).toEqual(['b', 'a', '/b', '/a', 'db']);
});

test('a disposer that fails is reported in a sentence', async () => {
  const app = bank({ onDispose: () => Promise.reject(new Error('stuck')) });
  expect((await rejectionOf(app.start())).message).toMatch(
    /\n {2}While the start was rolled back, disposal failed for worker \(stuck\)$/,
  );
});
