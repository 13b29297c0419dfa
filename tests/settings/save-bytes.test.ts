import fc from 'fast-check';
import * as jsonc from 'jsonc-parser';
import * as toml from 'smol-toml';
import { openSettings, setting } from 'unthread/settings';
import * as yaml from 'yaml';
import { file, textOf } from './fixtures/app.js';
import { branchesOf, documents, isLeaf, leavesOf, trees, valueOf } from './fixtures/documents.js';
import type { Branch, Leaf, Tree } from './fixtures/documents.js';

const settings = { 'app.data': setting.json('data') };
const runs = { seed: 12, numRuns: Number(process.env.RUNS ?? 30) };
const lineEnds = fc.constantFrom('\n', '\r\n');

/** Parsers that share no code with the editing, as outside judges. */
const judges = {
  'a.yaml': (text) => yaml.parse(text),
  'a.json': (text) => jsonc.parse(text),
  'a.toml': (text) => toml.parse(text, { integersAsBigInt: 'asNeeded' }),
};
const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, v) => (typeof v === 'bigint' ? Number(v) : v)));

async function saved(name: string, before: string, value: unknown): Promise<string> {
  const path = file(name, before);
  const store = await openSettings(path, settings);
  store.live['app.data'].set(value);
  await store.save();
  expect((await openSettings(path, settings)).live['app.data'].get()).toEqual(value);
  const after = textOf(path);
  if (judges[name]) expect(rounded(judges[name](after).app.data)).toEqual(rounded(value));
  return after;
}

describe.each(Object.entries(documents))('in %s', (name, layOut) => {
  test('a save changes the bytes of the changed values and no other', async () => {
    const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(trees, picks, lineEnds, async (original, picks, end) => {
      const tree = structuredClone(original);
      // One line ends in the other way, which must stay too.
      const text = () => `${layOut(tree).join('').replaceAll('\n', end)}\r\n\n`;
      const before = text();
      const leaves = leavesOf(tree);
      for (const pick of picks) {
        const leaf = leaves[pick % leaves.length];
        leaf.value = leaf.id + 0.25;
        leaf.spelling = String(leaf.value);
      }
      expect(await saved(name, before, valueOf(tree))).toBe(text());
    });
    await fc.assert(property, runs);
  });

  test('when parts are added, removed or moved, the others keep their spelling and comments', async () => {
    const steps = fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.nat(), fc.nat()), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.asyncProperty(trees, steps, lineEnds, async (original, steps, end) => {
      const tree = structuredClone(original);
      const [head, own, tail] = layOut(tree).map((part) => part.replaceAll('\n', end));
      for (const [index, step] of steps.entries()) reshape(tree, index, step);
      const after = await saved(name, head + own + tail, valueOf(tree));

      // The comments of what was removed may have moved to above the section.
      const withoutMoved = after.replace(/^[ \t]*(#|\/\/) note\d+\r?\n/gm, '');
      expect(withoutMoved.slice(0, head.length)).toBe(head);
      expect(after.slice(-tail.length)).toBe(tail);
      expect(after.match(/note\d+/g)?.sort()).toEqual(own.match(/note\d+/g)?.sort());
      for (const { id, spelling } of leavesOf(tree).filter((leaf) => leaf.spelling)) {
        const line = after.split(end).find((each) => each.includes(spelling));
        expect(line).toContain(own.includes(`note${id}`) ? `note${id}` : spelling);
      }
      expect(after.replaceAll(end, '')).not.toMatch(/[\r\n]/);
    });
    await fc.assert(property, runs);
  });
});

/** Removes, adds or moves one child of one list or object. */
function reshape(tree: Branch, count: number, [which, action, from, to]: number[]): void {
  const branches = branchesOf(tree);
  const branch = branches[which % branches.length];
  const { children, isList } = branch;
  const at = from % (children.length || 1);
  branch.names = branch.names.slice(0, children.length);
  if (action < 2) {
    children.splice(at, 1);
    branch.names.splice(at, 1);
  } else if (action === 2 && isList && children.length) {
    children.splice(to % children.length, 0, ...children.splice(at, 1));
  } else {
    const leaf: Leaf = { id: count, value: `new, ${count}`, spelling: '', commented: false };
    const object: Tree = { isList: false, style: 0, children: [leaf], names: ['x y'] };
    const amongObjects = children.every((child) => !isLeaf(child));
    children.splice(at, 0, action === 3 && !amongObjects ? leaf : object);
    branch.names.splice(at, 0, `k${count}`);
  }
}
