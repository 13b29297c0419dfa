// The only file that reads a class's source text. `length` stops counting parameters at the first
// default, and nothing else at run time shows whether a subclass passes its arguments to its base.
import type { AbstractClass } from './token.js';

/** A constructor parameter as written. */
export interface SourceParameter {
  /** Empty for a pattern, and where the source is hidden. */
  readonly name: string;
  readonly hasDefault: boolean;
  /** Its words and marks, those of its default among them. */
  readonly words?: readonly string[];
}

export interface SourceConstructor {
  /** All but a rest parameter. */
  readonly parameters: readonly SourceParameter[];
  /**
   * What becomes of further arguments. A number is the position among the base's parameters at
   * which they are passed on. `unclear` means that they are used in a way that cannot be followed.
   */
  readonly rest: number | 'unused' | 'unclear';
}

/** A word, mark or literal of the source, and how many brackets are open around it. */
interface Piece {
  readonly text: string;
  readonly depth: number;
}

export const sourceOf = (target: unknown) => Function.prototype.toString.call(target);

/** Whether it is written with the keyword `class`, which built-in classes are not. */
export function hasClassSyntax(target: AbstractClass): boolean {
  return sourceOf(target).startsWith('class');
}

/** The constructor of this very class, or `undefined` if it cannot be read for certain. */
export function readConstructor(target: AbstractClass): SourceConstructor | undefined {
  const source = sourceOf(target);
  const isClass = source.startsWith('class');
  if (/\{\s*\[native code\]\s*\}$/.test(source)) {
    const parameters = Array.from({ length: target.length }, () => ({
      name: '',
      hasDefault: false,
    }));
    return { parameters, rest: 'unused' };
  }
  // A class without a constructor has one that passes everything on.
  const implicit = { parameters: [], rest: 0 };
  if (isClass && !source.includes('constructor')) return implicit;

  const pieces = piecesOf(source);
  if (!pieces) return undefined;
  const open = isClass ? findConstructor(pieces) : pieces.findIndex(({ text }) => text === '(');
  if (open < 0) return target.length ? undefined : implicit;

  const written = itemsIn(pieces, open);
  const restName = written.at(-1)?.[0]?.text === '...' ? written.pop()![1]!.text : undefined;
  const parameters = written.map((item) => ({
    name: isWord(item[0]!.text) ? item[0]!.text : '',
    hasDefault: item.some(({ text, depth }) => text === '=' && depth === item[0]!.depth),
    words: item.map(({ text }) => text),
  }));
  const required = parameters.findIndex(({ hasDefault }) => hasDefault);
  if ((required < 0 ? parameters.length : required) !== target.length) return undefined;

  const start = closingOf(pieces, open) + 1;
  const body = pieces.slice(start, closingOf(pieces, start) + 1);
  const name = restName ?? (parameters.length ? undefined : 'arguments');
  return { parameters, rest: name === undefined ? 'unused' : followRest(body, name, isClass) };
}

/** Whether it is a plain or bound function that takes any arguments, and does something with them. */
export function passesArgumentsOn(target: AbstractClass): boolean {
  if (hasClassSyntax(target)) return false;
  return !target.prototype || readConstructor(target)?.rest !== 'unused';
}

/** What a subclass's source suggests. `wraps` is `undefined` where a minifier has left no hint at all. */
export interface Derivation {
  /** It was made by a function that was handed its base, as a decorator makes one. */
  readonly wraps: boolean | undefined;
  /** Another compiler or minifier, or another name for an import, could have given another answer. */
  readonly isGuess: boolean;
}

/** A class that a decorator has made has no name of its own, or calls its base by a parameter's name. */
export function derivationOf(subclass: AbstractClass, base: AbstractClass): Derivation {
  const head = piecesOf(sourceOf(subclass))?.map(({ text }) => text) ?? [];
  const at = head.indexOf('extends');
  const isClass = head[0] === 'class';
  const hasOwnName = !!subclass.name && subclass.name !== base.name;
  if (!isClass || at < 0 || at > 2 || head[at + 2] !== '{') {
    return { wraps: !hasOwnName, isGuess: !isClass || !hasOwnName };
  }
  // Bundlers keep names apart with underscores, dollar signs and digits.
  const [called, named] = [head[at + 1]!, base.name].map((name) => name.replace(/[_$\d]/g, ''));
  const isMinified = called!.length <= 2;
  if (!hasOwnName) return { wraps: true, isGuess: isMinified || called === named };
  if (called === named) return { wraps: false, isGuess: isMinified };
  return { wraps: !isMinified || subclass.name.length > 2 || undefined, isGuess: true };
}

/** The index of the bracket that opens the constructor's parameters, or -1. */
function findConstructor(pieces: readonly Piece[]): number {
  // The class's own body comes last, after any class in its `extends` clause.
  const body = pieces.findLastIndex(({ text, depth }) => text === '{' && depth === 0);
  return pieces.findIndex(
    ({ text, depth }, index) =>
      index > body &&
      depth === 1 &&
      text === '(' &&
      /^(["']?)constructor\1$/.test(pieces[index - 1]!.text) &&
      !/^(static|function)$/.test(pieces[index - 2]!.text) &&
      pieces[closingOf(pieces, index) + 1]?.text === '{',
  );
}

/** Where the arguments that `name` collects end up, in a constructor's body. */
function followRest(whole: Piece[], name: string, isClass: boolean): SourceConstructor['rest'] {
  const body = withoutClasses(whole);
  const isUsed = body.some(({ text }, index) => text === name && body[index - 1]?.text !== '.');
  if (!isUsed && isWord(name)) return 'unused';
  // Compiled for old runtimes, a subclass is a function that applies its base to `arguments`.
  if (!isClass) return 0;
  const positions = body.flatMap(({ text }, index) => {
    if (text !== 'super' || body[index + 1]?.text !== '(') return [];
    const args = itemsIn(body, index + 1).map((item) => item.map((piece) => piece.text).join(' '));
    const spread = args.findIndex((arg) => arg.startsWith('...'));
    // `map` and `concat` leave each argument in its place.
    const [, spreadName] = /^\.\.\. (\S+)( \. (map|concat) .*)?$/s.exec(args[spread] ?? '') ?? [];
    return spreadName === name ? spread : -1;
  });
  const [first = -1] = positions;
  return first >= 0 && positions.every((position) => position === first) ? first : 'unclear';
}

function withoutClasses(pieces: readonly Piece[]): Piece[] {
  const kept: Piece[] = [];
  for (let index = 0; index < pieces.length; index++) {
    const { text, depth } = pieces[index]!;
    const next = pieces[index + 1]?.text ?? '';
    if (text === 'class' && pieces[index - 1]?.text !== '.' && (next === '{' || isWord(next))) {
      const start = index;
      const open = pieces.findIndex((at, i) => i > start && at.text === '{' && at.depth === depth);
      if (open >= 0) index = closingOf(pieces, open);
    } else kept.push(pieces[index]!);
  }
  return kept;
}

function closingOf(pieces: readonly Piece[], open: number): number {
  let index = open + 1;
  while (index < pieces.length && pieces[index]!.depth > pieces[open]!.depth) index++;
  return index;
}

/** What stands between the commas, in the brackets that begin at `open`. */
function itemsIn(pieces: readonly Piece[], open: number): Piece[][] {
  const items: Piece[][] = [[]];
  for (const piece of pieces.slice(open + 1, closingOf(pieces, open))) {
    if (piece.text === ',' && piece.depth === pieces[open]!.depth + 1) items.push([]);
    else items.at(-1)!.push(piece);
  }
  return items.filter((item) => item.length);
}

const isWord = (text: string) => /^[\w$#\x80-\uffff]/.test(text);

const SKIPPED = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;
const ORDINARY =
  /(["'])(?:\\[^]|(?!\1)[^\\\n])*\1|(?:(?!\s)[\w$#\x80-\uffff])+|\.{3}|\+\+|--|[^"']/y;
const REGEXP = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\/\w*/y;
/** A template's text, from its start or from the end of a `${…}` to its end or the next `${`. */
const TEMPLATE = /[`}](?:\\[^]|\$(?!\{)|[^`\\$])*(?:`|\$\{)/y;
const KEYWORD_BEFORE_VALUE =
  /^(return|typeof|case|in|of|new|void|delete|throw|else|do|await|yield|instanceof)$/;

/** Splits source text, without its comments. It is `undefined` if the brackets do not add up. */
function piecesOf(source: string): Piece[] | undefined {
  const pieces: Piece[] = [];
  const open: ('bracket' | 'condition' | 'template')[] = [];
  // A slash begins a regular expression where a value is due, and otherwise divides.
  let valueIsDue = true;
  let at = 0;
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0] ?? '';
    at += text.length;
    return text;
  };
  for (take(SKIPPED); at < source.length; take(SKIPPED)) {
    const first = source[at]!;
    const closed = ')]}'.includes(first) ? open.pop() : undefined;
    const inTemplate = first === '`' || closed === 'template';
    const text = take(inTemplate ? TEMPLATE : first === '/' && valueIsDue ? REGEXP : ORDINARY);
    if (!text) return undefined;
    const before = pieces.at(-1)?.text ?? '';
    pieces.push({ text, depth: open.length });

    if (inTemplate) {
      valueIsDue = text.endsWith('{');
      if (valueIsDue) open.push('template');
    } else if (isWord(text)) valueIsDue = before !== '.' && KEYWORD_BEFORE_VALUE.test(text);
    else if (closed) valueIsDue = closed === 'condition' || text === '}';
    else valueIsDue = text.length === 1 || text === '...';
    if ('([{'.includes(text)) open.push(/^(if|while|for)$/.test(before) ? 'condition' : 'bracket');
  }
  return open.length ? undefined : pieces;
}
