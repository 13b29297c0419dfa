import type { AbstractClass } from './token.js';

/** A constructor parameter as written. */
export interface SourceParameter {
  /** Its first word or mark, so `.` for a rest parameter. */
  readonly name: string;
  /** It has a default value, or collects the rest. */
  readonly defaulted: boolean;
}

export const sourceOf = (target: AbstractClass) => Function.prototype.toString.call(target);

/** Strings, comments, arrows, words and single marks. */
const PIECES = /(["'`])(?:\\[^]|(?!\1)[^\\])*\1|\/\/.*|\/\*[^]*?\*\/|=>|[\w$]+|\S/g;

/**
 * Reads a constructor's parameters from its source, because `length` stops counting at the first
 * default. Falls back on `length` wherever the two disagree.
 */
export function sourceParameters(target: AbstractClass): SourceParameter[] {
  const source = sourceOf(target);
  const head = /^function[^(]*\(|(?<![.\w$])constructor\s*\(/.exec(source);
  const found: { name: string; defaulted: boolean }[] = [];
  let current: (typeof found)[number] | undefined;
  let depth = 0;
  for (const [piece] of head ? source.slice(head.index + head[0].length).matchAll(PIECES) : []) {
    if (/^\/[/*]/.test(piece)) continue;
    if (!depth && piece === ')') break;
    if (!depth && piece === ',') {
      current = undefined;
      continue;
    }
    if (!current) found.push((current = { name: piece, defaulted: piece === '.' }));
    if (!depth && piece === '=') current.defaulted = true;
    if ('([{'.includes(piece)) depth++;
    if (')]}'.includes(piece)) depth--;
  }
  const required = [...found, { defaulted: true }].findIndex(({ defaulted }) => defaulted);
  if (required === target.length) return found;
  return Array.from({ length: target.length }, () => ({ name: '', defaulted: false }));
}

/** Compilers write `super(...args)` for a subclass that has fields but no constructor. */
export function passesArgumentsOn(subclass: AbstractClass): boolean {
  return subclass.length === 0 && !/\bsuper\s*\((?!\s*\.\.\.)/.test(sourceOf(subclass));
}
