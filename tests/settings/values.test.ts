import { homedir } from 'node:os';
import { createContainer } from 'unthread';
import { setting } from 'unthread/settings';
import * as v from 'valibot';
import { z } from 'zod';
import { failure, file, problem, read, readFile } from './fixtures/app.js';

const flags = (line) => read({ argv: line.split(' ') });

test.each([
  ['--verbose', { verbose: true }],
  ['--verbose --no-verbose', { verbose: false }],
  ['--verbose=no', { verbose: false }],
  ['--verbose false --port 1', { verbose: false, port: 1 }],
  ['--port=80', { port: 80 }],
  ['--port 1 --port 2', { port: 2 }],
  ['--port -5.5', { port: -5.5 }],
  ['--name=--a=b', { name: '--a=b' }],
  ['--name -', { name: '-' }],
  ['--name=', { name: '' }],
  ['--dataDir a', { dataDir: 'a' }],
  ['--data_dir a', { dataDir: 'a' }],
  ['--nodes a,b', { nodes: ['a', 'b'] }],
  ['--nodes a, b, c', { nodes: ['a', 'b', 'c'] }],
  ['--nodes a,b --nodes=c', { nodes: ['a', 'b', 'c'] }],
  ['--level DEBUG', { level: 'debug' }],
  ['--limits {"a":[1,null]}', { limits: { a: [1, null] } }],
  ['--port 1 -- --port 2 file', { port: 1 }],
])('%s', async (line, expected) => {
  expect(await flags(line)).toMatchObject(expected);
});

/** What one spelling gives as a flag, a variable, a .env line and a YAML scalar. */
async function everywhere(key, variable, text) {
  const values = await Promise.all([
    read({ argv: [`--${key}=${text}`] }),
    read({ env: { [variable]: text } }),
    readFile('.env', `${variable}=${text}`),
    readFile('a.yaml', `${key}: ${text}`),
    readFile('a.json', JSON.stringify({ [key]: text })),
  ]);
  for (const each of values) expect(each[key]).toEqual(values[0][key]);
  return values[0][key];
}

test.each([
  ...['true', 'TRUE', 'Yes', 'on', 'ON', '1'].map((text) => [text, true]),
  ...['false', 'False', 'NO', 'oFF', '0'].map((text) => [text, false]),
])('the flag value %s is %s', async (text, expected) => {
  expect(await everywhere('verbose', 'APP_VERBOSE', text)).toBe(expected);
});

test.each([
  ['80', 80],
  [' 80 ', 80],
  ['010', 10],
  ['+1.50', 1.5],
  ['.5', 0.5],
  ['1e3', 1000],
  ['10_000', 10000],
  ['0x1F', 31],
  ['0o17', 15],
])('the number "%s" is %d', async (text, expected) => {
  expect(await everywhere('port', 'APP_PORT', text)).toBe(expected);
});

test.each([
  '007',
  '1.10',
  '1e3',
  '0x1F',
  'True',
  'no',
  '2024-01-02',
  '12345678901234567890',
  '$HOME',
])('the string %s stays as typed', async (text) => {
  expect(await everywhere('name', 'APP_NAME', text)).toBe(text);
});

test('unquoted numbers stay as typed in a JSON string and in the items of a list', async () => {
  expect(await readFile('a.json', '{"name": 1.10, "nodes": [1.0]}')).toMatchObject({
    name: '1.10',
    nodes: ['1.0'],
  });
  expect((await readFile('a.yaml', 'nodes: [007, 1.10, "a,b"]')).nodes).toEqual([
    '007',
    '1.10',
    'a,b',
  ]);
});

test.each(['a,b', 'a, b', 'a ,b,', '["a", "b"]'])('the list %s has two items', async (text) => {
  expect(await everywhere('nodes', 'APP_NODES', text)).toEqual(['a', 'b']);
});

test('a list may begin with a bracket without being JSON', async () => {
  expect((await flags('--nodes [::1]:80,[::2]:80')).nodes).toEqual(['[::1]:80', '[::2]:80']);
});

describe('paths', () => {
  test('~ is the home folder, at the start only', async () => {
    expect(await everywhere('dataDir', 'APP_DATA_DIR', '~/data')).toBe(`${homedir()}/data`);
    expect((await flags('--data-dir ~')).dataDir).toBe(homedir());
    expect((await flags('--data-dir ~a/~')).dataDir).toBe('~a/~');
    const dir = setting.path('dir', { default: '~/x' });
    expect(await read({}, { dir })).toEqual({ dir: `${homedir()}/x` });
    expect(createContainer().resolve(dir)).toBe(`${homedir()}/x`);
  });

  test.each(['C:\\new\\table', 'C:\\Program Files\\app\\', '\\\\server\\root'])(
    '%s is unharmed',
    async (path) => {
      expect(await everywhere('dataDir', 'APP_DATA_DIR', path)).toBe(path);
      const quoted = await readFile('.env', `APP_DATA_DIR="${path}"\nAPP_NAME="${path}"\nX=""`);
      expect(quoted).toMatchObject({ dataDir: path, name: path });
    },
  );

  test('a relative Windows path in double quotes in a .env file keeps its backslash', async () => {
    expect((await readFile('.env', 'APP_DATA_DIR="data\\new"')).dataDir).toMatch(/data\\new$/);
  });

  test.each([
    ['a.json', '{"dataDir": "C:\\new"}'],
    ['a.json', '{"dataDir": "C:\\Users"}'],
    ['a.yaml', 'dataDir: "C:\\temp"'],
    ['a.yaml', 'dataDir: "C:\\Projects"'],
    ['a.yaml', 'dataDir: "C:\\_build"'],
    ['a.yaml', 'dataDir: "C:\\data"'],
    ['a.yaml', 'dataDir: "bin\\x64"'],
  ])('a backslash that %s takes for an escape is named: %s', async (name, text) => {
    expect((await problem(readFile(name, text))).message).toMatch(/Windows path/);
  });

  test('a doubled backslash is one backslash', async () => {
    expect((await readFile('a.yaml', 'dataDir: "C:\\\\x64"')).dataDir).toBe('C:\\x64');
  });

  test('a bare ~ in YAML is ambiguous', async () => {
    expect((await problem(readFile('a.yaml', 'dataDir: ~'))).code).toBe('AMBIGUOUS');
    expect((await readFile('a.yaml', 'dataDir: "~"')).dataDir).toBe(homedir());
  });
});

test.each([
  ['APP_PORT', '80px', /must be a number, but is "80px"/],
  ['APP_PORT', 'Infinity', /must be a number/],
  ['APP_PORT', '1e999', /must be a number/],
  ['APP_PORT', '9007199254740993', /keep all its digits/],
  ['APP_PORT', '1,5', /comma may mark decimals or thousands/],
  ['APP_PORT', '1,000.5', /comma may mark decimals or thousands/],
  ['APP_VERBOSE', 'maybe', /must be true or false/],
  ['APP_LEVEL', 'degub', /one of debug, info, but is "degub". Did you mean debug\?/],
  ['APP_LIMITS', '{a: 1}', /limits is not valid JSON/],
  ['APP_LIMITS', '{"a": 1, "a": 2}', /same key twice/],
])('%s="%s" is refused', async (variable, text, message) => {
  const found = await problem(read({ env: { [variable]: text } }));
  expect(found.source).toBe(variable);
  expect(found.message).toMatch(message);
});

test.each([
  ['port: true', /must be a number/],
  ['port: .nan', /must be a number/],
  ['name: [a]', /must be text, but is a list/],
  ['nodes: {a: 1}', /must be a list, but is an object/],
  ['nodes: [a, [b]]', /item 2 is not text/],
  ['name: !important', /reads as a tag/],
])('in YAML, %s is refused', async (text, message) => {
  expect((await problem(readFile('a.yaml', text))).message).toMatch(message);
});

describe.each([
  [
    'zod',
    z.number().int().max(65535),
    z.object({ rate: z.number() }),
    z.string().transform((text) => text.length),
  ],
  [
    'valibot',
    v.pipe(v.number(), v.integer(), v.maxValue(65535)),
    v.object({ rate: v.number() }),
    v.pipe(
      v.string(),
      v.transform((text) => text.length),
    ),
  ],
])('a %s schema', (_, port, limits, length) => {
  const settings = {
    port: setting.number('port', { schema: port }),
    limits: setting.json('limits', { schema: limits }),
    size: setting.string('size', { schema: length, default: 0 }),
  };

  test('gets the value in its kind, and gives the result', async () => {
    const argv = ['--port=80', '--limits={"rate":1}', '--size=abc'];
    expect(await read({ argv }, settings)).toEqual({ port: 80, limits: { rate: 1 }, size: 3 });
  });

  test('has its issues reported with their source and path', async () => {
    const path = file('a.yaml', '\nlimits: {rate: fast}');
    const { problems } = await failure(read({ argv: ['--port=70000'], files: [path] }, settings));
    expect(problems).toMatchObject([
      { source: '--port', message: expect.stringContaining('65535') },
      { source: `${path}:2`, message: expect.stringContaining('at rate,') },
    ]);
  });
});

test('a schema may be asynchronous, and judges only the value that wins', async () => {
  const settings = {
    name: setting.string('name', {
      schema: z.string().refine(async (name) => name === 'free', 'taken'),
    }),
  };
  expect(await read({ env: { APP_NAME: 'x' }, argv: ['--name=free'] }, settings)).toEqual({
    name: 'free',
  });
  expect((await problem(read({ argv: ['--name=x'] }, settings))).message).toBe(
    'name is not valid: taken.',
  );
});

test('a schema that throws is reported like one that refuses', async () => {
  const url = setting.string('url', {
    schema: v.pipe(
      v.string(),
      v.transform((text) => new URL(text)),
    ),
  });
  expect((await problem(read({ argv: ['--url=x'] }, { url }))).message).toMatch(/Invalid URL/);
});

describe('a blank', () => {
  const weaker = 'port: 1\nverbose: true\ndataDir: /a\nlevel: debug\nlimits: [1]';
  const kept = { port: 1, verbose: true, dataDir: '/a', level: 'debug', limits: [1] };
  const names = ['PORT', 'VERBOSE', 'DATA_DIR', 'LEVEL', 'LIMITS'].map((name) => `APP_${name}`);

  test.each([
    () => ({ env: Object.fromEntries(names.map((name) => [name, ''])) }),
    () => ({ env: { APP_PORT: '  ' }, argv: ['--port=', '--data-dir', '', '--verbose='] }),
    () => ({ files: [file('.env', names.map((name) => `${name}= # later`).join('\n'))] }),
    () => ({ files: [file('a.yaml', 'port: ""'), file('a.toml', 'level = ""')] }),
  ])('leaves the setting to weaker sources (%#)', async (stronger: () => any) => {
    const { files = [], ...options } = stronger();
    expect(await read({ ...options, files: [file('a.yaml', weaker), ...files] })).toMatchObject(
      kept,
    );
  });

  test('is named where a required setting has nothing else', async () => {
    const reading = read({ env: { APP_PORT: '' } }, { port: setting.number('port') });
    expect(await problem(reading)).toMatchObject({
      code: 'MISSING',
      message: expect.stringContaining('It is empty at APP_PORT.'),
    });
  });

  test('is a value where the kind has one for it', async () => {
    expect((await readFile('a.json', '{"limits": ""}')).limits).toBe('');
    const mode = setting.choice('mode', ['', 'a'], { default: 'a' });
    expect(await read({ env: { APP_MODE: '' } }, { mode })).toEqual({ mode: '' });
  });
});

test.each(["['a','b']", '[ \'a\', "b", ]', '[a, b]', '[a,b]'])(
  'the list %s has two items',
  async (text) => {
    expect(await everywhere('nodes', 'APP_NODES', text)).toEqual(['a', 'b']);
  },
);

test.each([
  ["['a, b']", ['a, b']],
  ['[a]', ['a']],
  ['[::1]', ['[::1]']],
  ['[a-z]', ['[a-z]']],
  ['[a]b,[c]', ['[a]b', '[c]']],
])('the list %s is %j', async (text, nodes) => {
  expect((await read({ env: { APP_NODES: text } })).nodes).toEqual(nodes);
});

test.each(["['a','b'", '["a" "b"]', "['a','b]", '[“a”, “b”]'])(
  'the broken list %s is refused',
  async (text) => {
    for (const argv of [
      ['--nodes', text],
      ['--nodes', text, '--nodes', 'c'],
    ]) {
      expect((await problem(read({ argv }))).message).toMatch(/begins like a list in brackets/);
    }
  },
);

describe('a whole number with too many digits for a number', () => {
  const data =
    '{"bot": {"id": 1234567890123456789}, "more": [-9007199254740993, 100000000000000000000]}';

  test.each([
    ['a.json', `{"limits": ${data}}`],
    ['a.yaml', `limits: ${data}`],
    ['a.toml', `limits = ${data.replaceAll(':', '=')}`],
    ['.env', `APP_LIMITS=${data}`],
  ])('is an exact bigint in a json setting in %s', async (name, text) => {
    expect((await readFile(name, text)).limits).toEqual({
      bot: { id: 1234567890123456789n },
      more: [-9007199254740993n, 1e20],
    });
  });

  test('is refused by name where a number is wanted', async () => {
    const bot = setting.json('bot', { schema: z.object({ id: z.number() }) });
    const reading = read({ env: { APP_BOT: '{"id": 1234567890123456789}' } }, { bot });
    expect((await problem(reading)).message).toMatch(/^bot is not valid: at id/);
    expect((await problem(flags('--port 0x20000000000001'))).message).toMatch(/all its digits/);
    expect((await problem(flags('--limits [1e999]'))).message).toMatch(/too large/);
  });
});
