// How JSON spells new values. jsonc-parser's own `modify` is not used, as it gives the comment of
// the last key to a new key, and writes a changed list afresh.
import { Editor, type Slot } from '../edit/editor.js';
import type { Source } from '../edit/source.js';
import { indented, replace, type Edit } from '../edit/text.js';
import { isObject, toJson, withValue } from '../values/data.js';
import type { Assignment, Lens } from './format.js';

export class JsonEditor extends Editor {
  /** `oneLine` is for JSON within a variable. */
  constructor(
    source: Source,
    lens: Lens,
    private readonly oneLine = false,
  ) {
    super(source, lens);
  }

  /** The text of a file that had none. */
  document({ missing, value = null }: Assignment): string {
    return this.#spread(withValue(undefined, missing, value), '  ');
  }

  protected scalar(value: unknown): string {
    return toJson(value);
  }

  protected key(name: string): string {
    return `${JSON.stringify(name)}: `;
  }

  protected child(container: Slot, name: string | undefined, value: unknown): string {
    const sibling = container.node.items?.at(-1);
    const spread = sibling ? this.source.spansLines(sibling) : this.isSpread(container);
    const text = spread ? this.#spread(value, this.#stepIn(container)) : this.inline(value);
    return name === undefined ? text : this.key(name) + text;
  }

  protected override isSpread(slot: Slot): boolean {
    const { node, parent } = slot;
    if (node.entries?.length !== 0 || this.oneLine) return super.isSpread(slot);
    return !parent || super.isSpread(parent);
  }

  protected override replace(slot: Slot, value: unknown): Edit[] {
    const { node, parent } = slot;
    // A section or a value that was null is laid out like its neighbours.
    if (node.data !== null || !parent || !this.isSpread(parent)) return super.replace(slot, value);
    const text = this.#spread(value, this.#stepIn(parent));
    return [replace(node, indented(text, this.source.indentAt(node.start)))];
  }

  /** How much further than the container its children are indented. */
  #stepIn({ node }: Slot): string {
    const first = node.entries?.[0]?.offset ?? node.items?.[0]?.start ?? node.start;
    return this.source.indentAt(first).slice(this.source.indentAt(node.start).length) || '  ';
  }

  /** An object with a line for each member. */
  #spread(value: unknown, step: string): string {
    if (!isObject(value) || !Object.keys(value).length) return this.inline(value);
    const members = Object.entries(value).map(
      ([name, member]) => `\n${this.key(name)}${this.#spread(member, step)}`,
    );
    return `{${indented(members.join(','), step)}\n}`;
  }
}
