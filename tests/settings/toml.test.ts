import iconv from 'iconv-lite';
import { setting } from 'unthread/settings';
import { afterSave, file, problem, read, readFile } from './fixtures/app.js';

test('every kind is read, and text stays as typed', async () => {
  const text = `name = 1.10\nport = 0b101\nverbose = true\ndataDir = 'C:\\new'\nnodes = [1.0, "b"]
    level = "DEBUG"\n[limits]\nday = 1979-05-27T07:32:00.123456-07:00\nid = 1_234_567_890_123_456_789
    [[limits.rules]]\nrate.max = 1e3\n[[limits.rules]]\n[limits.rules.rate]\nnote = """\na\nb"""`;
  const expected = {
    name: '1.10',
    port: 5,
    verbose: true,
    dataDir: 'C:\\new',
    nodes: ['1.0', 'b'],
    level: 'debug',
    limits: {
      day: '1979-05-27T07:32:00.123456-07:00',
      id: 1234567890123456789n,
      rules: [{ rate: { max: 1000 } }, { rate: { note: 'a\nb' } }],
    },
  };
  expect(await readFile('a.toml', text)).toEqual(expected);
  const windows = iconv.encode(text.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true });
  expect(await readFile('a.toml', windows)).toEqual(expected);
});

test('__proto__ is a key like any other', async () => {
  const { limits } = await readFile('a.toml', '[limits.__proto__]\npolluted = true');
  expect([Object.keys(limits), limits.polluted]).toEqual([['__proto__'], undefined]);
});

test.each([
  ['name = app', /Put quotes around it/],
  ['name = my app', /Put quotes around/],
  ['name = "app\nport = 1', /no closing quote/],
  ['name = “app”', /straight quotes/],
  ['name =', /has no value/],
  ['name: "app"', /key = value/],
  ['name = null', /has no null/],
  ['name = ${NAME}', /needs quotes/],
  ['verbose = True', /lower case/],
  ['port = 080', /cannot begin with 0/],
  ['port = 1,5', /Decimals take a point/],
  ['port = 1\n.5', /more text after a value/],
  ['name = "a"b', /more text after a value/],
  ["name = 'it's'", /quote/],
  ['"name"x = 1', /not valid TOML/],
  ['limits.\na = 1', /runs on into the next line/],
  ['port = 1 .5', /more text after a value/],
  ['port = inf', /must be a number/],
  ['port = 9007199254740993', /keep all its digits/],
  ['nodes = ["a" "b"]', /comma is missing/],
  ['[limits', /bracket is missing/],
  ['// ours', /starts with #/],
  ['name = 1979-13-01', /date or a time/],
  ['dataDir = "C:\\Users"', /Windows path/],
  ['dataDir = "C:\\temp"', /Windows path/],
  ['dataDir = "bin\\x64"', /Windows path/],
])('%j is refused with its line and cause', async (text, message) => {
  expect(await problem(readFile('a.toml', `# ours\n${text}`))).toMatchObject({
    source: expect.stringMatching(/:2$/),
    message: expect.stringMatching(message),
  });
});

test.each([
  'port = 1\nport = 2',
  '[limits]\n[limits]',
  'limits = {}\n[limits]',
  'limits = []\n[[limits]]',
  '[[limits]]\n[limits]',
  'limits.a = 1\n[limits]',
  'limits = { a = 1 }\nlimits.b = 2',
  '\nlimits = { a = 1, a = 2 }',
])('%j defines something twice', async (text) => {
  expect(await problem(readFile('a.toml', text))).toMatchObject({
    code: 'AMBIGUOUS',
    source: expect.stringMatching(/:2$/),
  });
});

test.each([
  ["name = 'a'\t# ours  \n", { name: 'b' }, "name = 'b'\t# ours  \n"],
  ["name = 'a'", { name: "it's\n" }, 'name = "it\'s\\n"'],
  ['name = 1979-05-27', { name: '2030-01-02' }, 'name = 2030-01-02'],
  ['port = 1.5', { port: 2 }, 'port = 2.0'],
  ['x = "😀"\nnodes = ["😀", "a"]', { nodes: ['😀', 'b'] }, 'x = "😀"\nnodes = ["😀", "b"]'],
  ['# top\n\n# of x\n[x]\n', { port: 2 }, '# top\n\nport = 2\n\n# of x\n[x]\n'],
  ['a = 1\n\n[x]\n', { port: 2 }, 'a = 1\nport = 2\n\n[x]\n'],
  ['', { limits: { a: 1, 'b c': { d: [] } } }, '[limits]\na = 1\n"b c" = { d = [] }\n'],
  ['a = 1\n[limits]\nb = 1\n', { limits: [1] }, 'a = 1\nlimits = [1]\n'],
  ['# why\nport = 1\na = 1\n', { port: undefined }, '# why\na = 1\n'],
  ['port = 1 # why\n', { port: undefined }, '# why\n'],
  [
    'x = 1\n\n# one\n[[limits]]\nn = 1\n\n# two\n[[limits]]\nn = 2\n\n# three\n[[limits]]\nn = 3\n',
    { limits: [{ n: 1 }, { n: 3 }, { n: 4 }] },
    'x = 1\n\n# two\n\n# one\n[[limits]]\nn = 1\n\n# three\n[[limits]]\nn = 3\n\n[[limits]]\nn = 4\n',
  ],
  [
    '[[limits]]\nn = 1\n[x]\n[[limits]]\nn = 2\n',
    { limits: [{ n: 1 }, { n: 2 }, { n: 3 }] },
    '[[limits]]\nn = 1\n[x]\n[[limits]]\nn = 2\n\n[[limits]]\nn = 3\n',
  ],
  ['[[limits]]\nv = 1.10\n', { limits: [{ v: 1.1 }, 2] }, 'limits = [{ v = 1.10 }, 2]\n\n\n'],
])('a save changes %j and nothing else', async (before, changes, after) => {
  expect(await afterSave('a.toml', before, changes)).toBe(after);
});

test('a member between braces can be unset', async () => {
  const settings = { 'db.host': setting.string('host', { default: undefined }) };
  const unset = (text) => afterSave('a.toml', text, { 'db.host': undefined }, settings);
  expect(await unset('db = { host = "a", x = 1 }')).toBe('db = { x = 1 }');
  expect(await read({ files: [file('a.toml', await unset('db = {host="a"}'))] }, settings)).toEqual(
    {},
  );
});

test.each([
  ['', { a: null }, /null, which TOML does not have/],
  ['[[limits]]\nn = 1\n[x]\n[[limits]]\nn = 2', [{ n: 2 }], /Move them together/],
])('set refuses what cannot be written to %j', async (text, limits, message) => {
  await expect(afterSave('a.toml', text, { limits })).rejects.toThrow(message);
});
