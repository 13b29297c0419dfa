// maskSecrets, as the one line in pino's set-up and on other text. Every secret here is made up.
import { format, inspect } from 'node:util';
import fc from 'fast-check';
import { pino } from 'pino';
import { maskSecrets, setting } from 'unthread/settings';
import { knownSecrets } from '../../src/shared/secrets.js';
import { read } from './fixtures/app.js';

const MASK = '********';
const learn = (secret, kind = 'string') =>
  read({ env: { APP_KEY: secret } }, { key: setting[kind]('key', { secret: true }) });

/** The parsed line that `use` logs through pino. */
function logged(use) {
  let line;
  use(
    pino({ base: null, hooks: { streamWrite: maskSecrets } }, { write: (text) => (line = text) }),
  );
  expect(line).toMatch(/}\n$/);
  return JSON.parse(line);
}

const SECRETS = [
  'madeUp01',
  'made"Up02',
  'made\\Up03\\',
  `made'"\`Up04`,
  'mädeÜp05😀',
  'made\tUp\u001b06',
  'made/Up07\u2028x',
  'made\nUp\n08',
  'zq9',
];

describe.each(SECRETS)('the secret %j', (secret) => {
  let values;
  beforeAll(async () => void (values = await learn(secret)));

  test('is masked when pino logs { values }', () => {
    expect(logged((log) => log.info({ values })).values).toEqual({ key: MASK });
  });

  test('is masked when pino logs { err } with a cause', () => {
    const cause = new Error(`refused\n${secret} at once`);
    const err = new AggregateError([cause], 'failed', { cause });
    const { message, stack, aggregateErrors } = logged((log) => log.error({ err })).err;
    for (const text of [message, stack, aggregateErrors[0].stack]) {
      expect(text).toContain(`refused\n${MASK} at once`);
    }
  });

  test('is masked in JSON within a message, and as other writers spell it', () => {
    expect(logged((log) => log.info('got %j', values)).msg).toBe(`got {"key":"${MASK}"}`);
    const ascii = JSON.stringify([secret])
      .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .replaceAll('/', '\\/');
    expect(maskSecrets(ascii)).toBe(`["${MASK}"]`);
    expect(maskSecrets(`sent ${ascii}`)).toBe(`sent ["${MASK}"]`);
    expect(maskSecrets(inspect(secret)).slice(1, -1)).toBe(MASK);
  });
});

test('a secret number becomes a string, and a number that only holds its digits stays', async () => {
  const values = await learn('738291', 'number');
  const line = logged((log) => log.info({ values, bytes: 17382910 }, 'pin 738291'));
  expect(line).toMatchObject({ values: { key: MASK }, bytes: 17382910, msg: `pin ${MASK}` });
});

test('the password of a secret URL is masked on its own', async () => {
  await learn('postgres://shop:made%40Up14@db.internal:5432/shop?a=b@c');
  const client = { user: 'shop', password: 'made@Up14', typed: 'made%40Up14', port: 5432 };
  const line = logged((log) => log.error({ client }));
  expect(line.client).toEqual({ ...client, password: MASK, typed: MASK });
});

test('a secret that is JSON is masked where the app logs it parsed', async () => {
  const { key } = await learn('{"id":"madeUp09","n":5}');
  const line = logged((log) => log.info({ account: JSON.parse(key), n: 5 }));
  expect([line.account, line.n]).toEqual([{ [MASK]: MASK }, 5]);
});

test('several lines of JSON each stay JSON, and text with no secret is as it was', async () => {
  await learn('738292', 'number');
  expect(maskSecrets('{"a":738292}\r\n[738292]\n')).toBe(`{"a":"${MASK}"}\r\n["${MASK}"]\n`);
  const plain = '{ "a": 1.50, "b": "\\u00e9\\/" } C:\\new';
  expect(maskSecrets(plain)).toBe(plain);
});

test('a string with many escapes is masked to its end', async () => {
  await learn('madeUp15');
  const line = (last) => JSON.stringify([`${'"\\'.repeat(1000)} ${last}`]);
  expect(maskSecrets(line('madeUp15'))).toBe(line(MASK));
});

test('what is no string is refused', () => {
  expect(() => maskSecrets({} as never)).toThrow(/takes a string, but got object/);
});

describe('an error that is guarded', () => {
  const secret = 'made"Up\\10';
  const deep = (levels) =>
    levels ? new Error('above', { cause: deep(levels - 1) }) : new Error(`no ${secret}`);
  beforeAll(() => learn(secret));

  test.each([
    ['its own message', () => new Error(`no ${secret}`)],
    ['errors', () => new AggregateError([deep(0)], 'failed')],
    ['rollbackErrors', () => Object.assign(new Error('failed'), { rollbackErrors: [deep(1)] })],
    ['a deep cause', () => deep(4)],
    ['a member of its cause', () => new Error('failed', { cause: { config: { secret } } })],
  ])('shows no secret in %s, however it is printed', (_, create) => {
    const error = create();
    const before = [error.cause, error['errors'], error['rollbackErrors']];
    knownSecrets()!.guard(error);
    const whole = inspect(error, { depth: null });
    const asUncaught = inspect(error, { customInspect: false, depth: 5 });
    const coloured = inspect(error, { depth: null, colors: true });
    expect([error.stack, format(error), whole, asUncaught, coloured].join()).not.toContain('Up\\');
    expect(whole).toContain(MASK);
    const after = [error.cause, error['errors'], error['rollbackErrors']];
    after.forEach((member, index) => expect(member).toBe(before[index]));
  });

  test('may be its own cause, and may be guarded again', () => {
    const error = new Error('failed');
    error.cause = [error, secret];
    knownSecrets()!.guard(error);
    knownSecrets()!.guard(Object.assign(error, { rollbackErrors: [deep(0)] }));
    expect(format(error).split(MASK)).toHaveLength(3);
    expect(inspect(error, { customInspect: false })).not.toContain('Up\\');
  });
});

// This is last, since its secrets are short and stay known.
test('whatever the secrets and the data, the line is JSON and holds none of them', async () => {
  const unit = fc.constantFrom(...'"\\/ntu09,:{}[]é\n😀');
  const text = fc.string({ unit, maxLength: 6 });
  const secrets = fc.string({ unit, minLength: 5, maxLength: 7 }).map((each) => each.trim());
  const property = fc.asyncProperty(secrets, text, text, async (secret, before, after) => {
    fc.pre(secret.length >= 5);
    await learn(secret);
    const line = JSON.stringify([before + secret + after, before, after, 90909]);
    const masked = JSON.parse(maskSecrets(line));
    expect(masked).toHaveLength(4);
    expect(masked[0]).toContain(MASK);
    expect(masked[0]).not.toContain(secret);
  });
  await fc.assert(property, { seed: 28, numRuns: Number(process.env.RUNS ?? 200) });
});
