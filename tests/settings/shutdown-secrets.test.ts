// What a hook throws during a shutdown is reported without the secrets in it. The secret is made up.
import { createContainer } from 'unthread';
import { setting } from 'unthread/settings';
import { inspect } from 'node:util';
import { rejectionOf } from '../support/faults.js';
import { gate, holder, ONCE } from '../support/providers.js';
import { read } from './fixtures/app.js';

const SECRET = 'swordfish-4711';
const settings = { password: setting.string('password', { secret: true }) };
beforeAll(() => read({ argv: ['--password', SECRET] }, settings));

const leak = () => Promise.reject(new Error(`cannot reach postgres://app:${SECRET}@db`));
const appWith = (hook, last = {}) =>
  createContainer({
    providers: [
      holder('db', [], { ...ONCE, [hook]: leak }),
      holder('last', ['db'], { ...ONCE, eager: true, ...last }),
    ],
  });

describe.each(['onStop', 'onDispose'])('in %s', (hook) => {
  test.each([
    ['dispose', {}, (app) => app.start().then(() => app.dispose())],
    ['a rollback', { onReady: () => Promise.reject(new Error('in use')) }, (app) => app.start()],
    [
      'a dispose that times out',
      { onStop: () => gate().passed },
      (app) => app.start().then(() => app.dispose({ timeout: 1 })),
    ],
  ])('%s masks it', async (_, last, end) => {
    const error = await rejectionOf(end(appWith(hook, last)));
    expect(error.message).toContain('db (cannot reach postgres://app:********@db)');
    expect([error.message, error.stack, inspect(error, { depth: 9 })].join()).not.toContain(SECRET);
  });
});
