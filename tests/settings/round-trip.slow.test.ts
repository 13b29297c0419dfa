import { readFileSync } from 'node:fs';
import * as dotenv from 'dotenv';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import * as jsonc from 'jsonc-parser';
import * as toml from 'smol-toml';
import { openSettings } from 'unthread/settings';
import * as yaml from 'yaml';
import { file, inputs } from './fixtures/app.js';

const awkward = fc.constantFrom(
  ...' \t\n\r#:,-\'"\\[]{}&*!|>%@$=~é€😀\u2028\u0085\ufeff',
  'a',
  '007',
  'no',
  'null',
  '\\n',
  '//',
  '---',
  '<<',
);
const text = fc.oneof(
  fc.string({ unit: awkward, maxLength: 6 }),
  fc.string({ unit: 'grapheme', maxLength: 4 }),
);
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.integer(),
    fc.constantFrom(true, null),
    fc.array(tie('json'), { maxLength: 3 }),
    fc.dictionary(text, tie('json'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));
const changes = fc.record(
  {
    name: text,
    port: number,
    verbose: fc.boolean(),
    nodes: fc.array(fc.oneof(text, fc.constantFrom('a', 'b')), { maxLength: 4 }),
    limits: json,
  },
  { requiredKeys: [] },
);

/** For each format: lines to shuffle, how to join them, and its parser as an outside judge. */
const formats = {
  'a.yaml': {
    parts: [
      ['name: a # note1', "name: 'a'", 'name: >- # note1\n  a\n  b', 'name:', 'name:\n  a\n  b'],
      ['# note2\nPort: 1'],
      [
        'nodes:\n- a # note3\n# note4\n- b # note5',
        'nodes: [a, b] # note3',
        'nodes: [ # note3\n  a, # note4\n  b\n  ] # note5',
        'nodes: # note3\n    - a',
      ],
      [
        'limits:\n  a: # note6\n    - b: 1 # note7\n  c: # note8',
        'limits: {a: 1}',
        'limits:\n  - |\n    a\n',
      ],
    ],
    join: (lines) => `${lines.join('\n')}\n`,
    other: 'other:\n  deep: [007, x] # note9',
    parse: (content) => yaml.parse(content),
  },
  'a.json': {
    parts: [
      ['"name": /* note1 */ "a"'],
      ['// note2\n"Port": 1'],
      ['"nodes": [\n"a", // note3\n/* note4 */ "b"]', '"nodes": ["a" /* note3 */]'],
      ['"limits": { // note5\n  "a": [1], /* note6\n */\n"c": 2 /* note7 */ }'],
    ],
    join: (lines) => `{\n${lines.join(',\n')} // note8\n}`,
    other: '"other": {"deep": [1.10]}',
    parse: (content) => jsonc.parse(content),
  },
  'a.toml': {
    parts: [
      ['name = "a" # note1', "name = 'a'", 'name = """\na\nb""" # note1'],
      ['# note2\nPort = 1'],
      ['nodes = [\n"a", # note3\n# note4\n"b"]', 'nodes = ["a"] # note3'],
      ['limits.a = [1] # note5\nlimits.c = 2', 'limits = { a = 1 } # note5'],
    ],
    join: (lines) => lines.join('\n'),
    other: 'other = { deep = [1.10] }',
    parse: (content) =>
      toml.parse(content.replaceAll('\r\n', '\n'), { integersAsBigInt: 'asNeeded' }),
  },
  '.env': {
    parts: [
      ['NAME=a # note1', 'NAME="a\nb"', "export NAME='a'#note1", 'NAME='],
      ['# note2\nport=1'],
      ['NODES=a, b'],
      ['LIMITS={} # note3'],
    ],
    join: (lines) => lines.join('\n'),
    other: 'other="x y"',
    parse: (content) => dotenv.parse(content),
  },
};

test.each(Object.entries(formats))(
  'whatever is saved to %s reads back, and the rest of the file survives',
  async (name, { parts, join, other, parse }) => {
    const content = fc
      .tuple(...parts.map((options) => fc.constantFrom(...options)))
      .chain((lines) => fc.shuffledSubarray(lines))
      .chain((lines) => fc.shuffledSubarray([...lines, other], { minLength: lines.length + 1 }))
      .map(join);
    const property = fc.asyncProperty(
      content,
      fc.constantFrom('\n', '\r\n'),
      fc.constantFrom('utf-8', 'utf-16le'),
      fc.array(changes, { minLength: 1, maxLength: 3 }),
      async (lines, lineEnd, encoding, rounds) => {
        const before = `${lines}\n`.replaceAll('\n', lineEnd);
        const path = file(name, iconv.encode(before, encoding, { addBOM: encoding !== 'utf-8' }));
        const valuesOf = ({ live }) =>
          Object.fromEntries(Object.keys(inputs).map((key) => [key, live[key].get()]));
        const store = await openSettings(path, inputs);
        const expected = valuesOf(store);
        for (const round of rounds) {
          for (const [key, value] of Object.entries(round)) {
            try {
              store.live[key].set(value);
              expected[key] = value;
            } catch (error) {
              // Single quotes hold anything in a .env file but a single quote or a carriage return.
              const spellable = name !== '.env' || !/'|\\r/.test(JSON.stringify(value));
              if (name === 'a.toml' && /holds null/.test(error.message)) continue;
              if (spellable || !/cannot hold/.test(error.message)) throw error;
            }
          }
          await store.save();
        }
        expect(valuesOf(await openSettings(path, inputs))).toEqual(expected);

        const after = iconv.decode(readFileSync(path), encoding);
        const notes = (content) => content.match(/note\d/g)?.sort();
        expect(notes(after)).toEqual(notes(before));
        expect(after).toContain(other.replaceAll('\n', lineEnd));
        expect(after.replaceAll(lineEnd, '')).not.toMatch(/[\r\n]/);
        const [old, now] = [parse(before), parse(after)];
        // In TOML a table that becomes another kind of value moves, and new keys go above the tables.
        const keysOf = (data) => Object.keys(data).filter((key) => key in old && key !== 'limits');
        if (name === 'a.toml') expect(keysOf(now)).toEqual(keysOf(old));
        else expect(Object.keys(now).slice(0, Object.keys(old).length)).toEqual(Object.keys(old));
        expect(now.name ?? now.NAME ?? 'app').toBe(expected.name);
      },
    );
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.RUNS ?? 150) });
  },
);
