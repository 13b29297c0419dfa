// Many changes in one save, in files so large that `set` does not rewrite them whole.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { openSettings, setting } from 'unthread/settings';
import { Lexer } from 'yaml';
import { file, textOf } from './fixtures/app.js';

const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const filler = (mark: string) => `${mark} filler\n`.repeat(100);

const files: [name: string, text: string][] = [
  [
    'a.yaml',
    `${filler('#')}a: x # one\ndb:\n  host: x\n  pool:\n    size: x # two\nlog:\ntags: [x] \n`,
  ],
  ['a.yaml', `${filler('#')}base: &b {host: x, user: x}\ndb:\n  <<: *b\nlog: *b\na: &a x\nb: *a`],
  ['a.yaml', `${filler('#')}{db.host: x, a: x, log: {}}`],
  ['a.yaml', ''],
  [
    'a.json',
    `${filler('//')}{\n  "a": "x", // one\n  "db": {"host": "x", "pool": {}},\n  "log": null\n}`,
  ],
  ['a.json', ''],
  ['a.toml', `${filler('#')}a = "x"\nb = "x" # one\nlog.level = "x"\n\n[db.pool]\nsize = "x"`],
  ['a.toml', `${filler('#')}db = { host = "x", pool.size = "x" }\ntags = ["x"]`],
  ['a.toml', ''],
  ['.env', `${filler('#')}A=x # one\nDB_HOST="x"\nLOG_LEVEL=\nDBUSER=x\nA=x`],
  ['.env', `${filler('#')}OTHER='open\nA=x\nB=\${A}/x\n`],
];
const keys =
  'a b c db.host db.user db.pool.size db.pool.idle log.level log.host new.a new.b.c'.split(' ');
const settings = {
  ...Object.fromEntries(keys.map((key) => [key, setting.string(key, { default: undefined })])),
  tags: setting.list('tags', { default: [] }),
};
const valuesOf = ({ live }) => Object.keys(settings).map((key) => live[key].get());

beforeEach(() => void jest.spyOn(process, 'emitWarning').mockImplementation());
afterEach(() => jest.restoreAllMocks());

test.each(files)('what set takes, one save writes: %s (%#)', async (name, text) => {
  const change = fc.tuple(
    fc.constantFrom(...Object.keys(settings)),
    fc.constantFrom('y', 'y', 'x', '#1', "it's", 'a\\', undefined),
  );
  const property = fc.asyncProperty(
    fc.array(change, { minLength: 2, maxLength: 12 }),
    async (changes) => {
      const path = file(name, text);
      const store = await openSettings(path, settings);
      for (const [key, value] of changes) {
        try {
          store.live[key].set(key === 'tags' && value ? ['x', value] : value);
        } catch (error) {
          expect(error.message).toMatch(
            /refers to it|cannot be unset|closing quote|between braces/,
          );
        }
      }
      const expected = valuesOf(store);
      await store.save();
      expect(valuesOf(await openSettings(path, settings))).toEqual(expected);
      const comments = (all: string) => all.match(/filler|one|two/g);
      expect(comments(textOf(path))).toEqual(comments(text));
    },
  );
  await fc.assert(property, { seed: 20, numRuns: Number(process.env.RUNS ?? 15) });
});

test.each([0, 4, 6, 8, 9].map((index) => files[index]))(
  'one save gives the bytes of a save for each change: %s (%#)',
  async (name, text) => {
    const paths = [file(name, text), file(name, text)];
    const [together, apart] = await Promise.all(paths.map((path) => openSettings(path, settings)));
    for (const key of ['a', 'c', 'db.host', 'db.pool.idle', 'log.level', 'log.host', 'new.a']) {
      for (const { live } of [together, apart]) live[key].set('y');
      await apart.save();
    }
    await together.save();
    expect(textOf(paths[0])).toBe(textOf(paths[1]));
  },
);

test.each([
  ['keys that the file has', (count) => range(count).map((i) => `k${i}: 1\n`), (i) => `k${i}`],
  [
    'new keys',
    (count) => range(count).map((i) => `k${i}: 1\n`),
    (i) => `s${i % 7}.t${i % 3}.n${i}`,
  ],
  [
    'merged keys',
    (count) => ['x: &x\n', ...range(count).map((i) => `  k${i}: 1\n`), 'y: *x'],
    (i) => `y.k${i}`,
  ],
])('the file is parsed as often for many %s as for few', async (_, linesOf, keyOf) => {
  const lex = jest.spyOn(Lexer.prototype, 'lex');
  const parses = [];
  for (const count of [40, 160]) {
    const all = range(count).map(keyOf);
    const numbers = all.map((key) => [key, setting.number(key, { default: 0 })]);
    const store: any = await openSettings(
      file('a.yaml', linesOf(count).join('')),
      Object.fromEntries(numbers),
    );
    lex.mockClear();
    for (const key of all) store.live[key].set(2);
    await store.save();
    expect(all.map((key) => store.live[key].get())).toEqual(all.map(() => 2));
    // Those of a blank file with one key are left out.
    parses.push(lex.mock.calls.filter(([text]) => text.length > 100).length);
  }
  expect(parses[0]).toBeGreaterThan(0);
  expect(parses[1]).toBe(parses[0]);
});

test('a refusal at the save names its setting, and nothing is written', async () => {
  const path = file('a.yaml', 'a: x\nb: x\nc: x\n');
  const store = await openSettings(path, settings);
  for (const key of 'abc') store.live[key].set('y');
  const text = 'a: x\nb: &b x\nc: x\nother: *b\n';
  writeFileSync(path, text);
  await expect(store.save()).rejects.toThrow(/b cannot change alone/);
  expect(textOf(path)).toBe(text);
});

test('a value and one that refers to it are saved together', async () => {
  const path = file('.env', 'A=x\nB=${A}/1\nC=${A}/2\n');
  const store = await openSettings(path, settings, { expand: true, env: {} });
  for (const [key, value] of Object.entries({ a: 'y', b: 'y/3', c: 'y/2' })) {
    store.live[key].set(value);
  }
  await store.save();
  expect(textOf(path)).toBe('A=y\nB=${A}/3\nC=${A}/2\n');
});
