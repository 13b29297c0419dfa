// Where the app declares a token, provider, module or class, and what it calls a token's variable.
import { isObject, remember } from '../../shared/collections.js';
import type { Watched } from '../load/watch.js';
import type { Engine, Position } from './engine.js';
import { ownFile } from './own-files.js';
import type { Sources } from './sources.js';

const NAME = String.raw`[\p{ID_Continue}$]+`;
/** The text before a call whose result is named: `const NAME: Type = setting.` or `NAME: `. */
const ASSIGNED = [
  String.raw`\b(?:const|let|var|static|readonly)\s+(${NAME})\s*:[^=;]*=`,
  String.raw`(${NAME})\s*[=:]`,
].map((start) => new RegExp(String.raw`${start}\s*(?:${NAME}\.)*$`, 'u'));
const CLASS = new RegExp(String.raw`(?<=\bclass\s+)${NAME}`, 'gu');

/** What `provide` and `wrap` return. */
export interface Provided {
  readonly token: unknown;
  readonly '~recipe': Readonly<Record<string, unknown>>;
}

export function isProvided(thing: unknown): thing is Provided {
  return isObject(thing) && Object.hasOwn(thing, '~recipe');
}

const keyOf = ({ path, line, column }: Position) => `${line}:${column}:${path}`;

export class Declarations {
  /** By frame: the tokens whose providers were made beneath it. */
  #tokensAt: Map<string, Set<unknown>> | undefined;

  constructor(
    private readonly stacks: Watched['stacks'],
    private readonly engine: Engine,
    private readonly sources: Sources,
  ) {}

  /** All that has been declared, in order. */
  get all(): unknown[] {
    return [...this.stacks.keys()];
  }

  has(thing: unknown): boolean {
    return this.stacks.has(thing);
  }

  /** Whether the app's own code has declared it, rather than a package as that was loaded. */
  isOwn(thing: unknown): boolean {
    return this.#ownFrames(thing).length > 0;
  }

  /** The call that made it, or the name in a class's declaration. */
  placeOf(thing: unknown): Position | undefined {
    const calls = this.#callsOf(thing);
    // A helper that makes the providers of several tokens says less than the line that calls it.
    const call = calls.find(({ frame }) => !this.#isInHelper(frame))?.place ?? calls[0]?.place;
    if (typeof thing !== 'function') return call;
    const origin = this.engine.originOf(thing);
    const near = (origin && this.sources.original(origin)) ?? call;
    return (near && this.#classNear(near, thing.name)) ?? call ?? near;
  }

  /** The variable or property to which the result of `token()` or `setting.…()` is assigned. */
  variableOf(token: unknown): string | undefined {
    if (typeof token !== 'symbol') return undefined;
    // The outermost comes first, because a function that wraps `token` may have a variable of its own.
    for (const { place } of this.#callsOf(token).reverse()) {
      const { path, line, column } = place;
      const lines = this.sources.linesOf(path);
      const before = [...lines.slice(Math.max(0, line - 3), line), lines[line]?.slice(0, column)];
      const text = before.join('\n').slice(-300);
      const name = ASSIGNED.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
      if (name) return name;
    }
    return undefined;
  }

  /** The app's calls that led to the declaration, innermost first. */
  #callsOf(thing: unknown): { frame: Position; place: Position }[] {
    return this.#ownFrames(thing).flatMap((frame) => {
      const position = this.sources.original(frame);
      return position ? { frame, place: this.sources.startOfName(position) } : [];
    });
  }

  #isInHelper(frame: Position): boolean {
    if (!this.#tokensAt) {
      this.#tokensAt = new Map();
      for (const thing of this.stacks.keys()) {
        if (!isProvided(thing)) continue;
        for (const each of this.#ownFrames(thing)) {
          remember(this.#tokensAt, keyOf(each), () => new Set()).add(thing.token);
        }
      }
    }
    return (this.#tokensAt.get(keyOf(frame))?.size ?? 0) > 1;
  }

  /** Beyond a frame of Node's own lies only the code that imported the file. */
  #ownFrames(thing: unknown): Position[] {
    const frames: Position[] = [];
    for (const site of this.stacks.get(thing) ?? []) {
      const file = site.getFileName();
      if (file?.startsWith('node:')) break;
      const path = ownFile(file);
      if (!path) continue;
      frames.push({ path, line: site.getLineNumber()! - 1, column: site.getColumnNumber()! - 1 });
    }
    return frames;
  }

  /** Compilers differ in what they map a class to, so its name is looked for in the source. */
  #classNear({ path, line: near }: Position, name: string): Position | undefined {
    const lines = this.sources.linesOf(path);
    for (let distance = 0; distance < lines.length; distance++) {
      for (const line of [near - distance, near + distance]) {
        const found = [...(lines[line] ?? '').matchAll(CLASS)].find(([each]) => each === name);
        if (found) return { path, line, column: found.index };
      }
    }
    return undefined;
  }
}
