// The syntax of `${NAME}` and `${NAME:-fallback}`. It only looks names up, and can run nothing.
import { Refusal } from '../settings-error.js';
import { MAX_DEPTH, tooDeep } from '../values/raw.js';

/** One outermost `${…}`, and the text that took its place. */
export interface Reference {
  readonly written: string;
  readonly text: string;
  /** Where `text` begins in the filled text. */
  readonly at: number;
}

export interface Filled {
  readonly text: string;
  readonly references: readonly Reference[];
}

/** Gives the text of a variable. It may give `undefined` only where there is a fallback. */
export type LookUp = (name: string, hasFallback: boolean) => string | undefined;

const malformed = () =>
  new Refusal(
    'INVALID_VALUE',
    'holds a ${ that does not begin ${NAME} or ${NAME:-fallback}. Write $${ to keep it as text.',
  );

/** What a variable holds is not read as a template again. `count` is told of each `${`. */
export function fillIn(template: string, lookUp: LookUp, count: () => void): Filled {
  const references: Reference[] = [];
  let at = 0;

  /** Reads to the end, or to the brace that closes a fallback. An unused fallback is only skipped. */
  function readText(depth: number, used: boolean): string {
    const mark = depth ? /\$?\$\{|[{}]/g : /\$?\$\{/g;
    let text = '';
    for (let open = 0; ;) {
      mark.lastIndex = at;
      const found = mark.exec(template);
      if (!found && depth) throw malformed();
      if (!found) return text + template.slice(at);
      count();
      text += template.slice(at, found.index);
      at = mark.lastIndex;
      if (found[0] === '${') {
        const value = readReference(depth, used);
        const written = template.slice(found.index, at);
        if (!depth) references.push({ written, text: value, at: text.length });
        text += value;
        continue;
      }
      // Braces in a fallback come in pairs, as in ${LIMITS:-{"rate":1}}.
      open += found[0] === '}' ? -1 : 1;
      if (open < 0) return text;
      text += found[0].replace('$', '');
    }
  }

  function readReference(depth: number, used: boolean): string {
    if (depth >= MAX_DEPTH) throw tooDeep();
    const head = /([a-z_]\w*)(\}|:-)/iy;
    head.lastIndex = at;
    const [, name, ending] = head.exec(template) ?? [];
    if (!name) throw malformed();
    at = head.lastIndex;
    const value = used ? lookUp(name, ending === ':-') : '';
    if (ending === '}') return value!;
    // As in a shell, the fallback stands in for an empty variable too.
    const fallback = readText(depth + 1, used && !value);
    return value || fallback;
  }

  return { text: readText(0, true), references };
}

/** A template that gives `text`. Where `text` still holds what a reference of `old` gave, that stays a reference. */
export function templateFor(text: string, old: Filled | undefined): string {
  const escape = (plain: string) => plain.replaceAll('${', () => '$${');
  if (!old) return escape(text);
  const shortest = Math.min(text.length, old.text.length);
  let [sameStart, sameEnd] = [0, 0];
  while (sameStart < shortest && text[sameStart] === old.text[sameStart]) sameStart++;
  while (sameEnd < shortest - sameStart && text.at(-1 - sameEnd) === old.text.at(-1 - sameEnd)) {
    sameEnd++;
  }
  let template = '';
  let from = 0;
  for (const { written, text: value, at: was } of old.references) {
    let at: number;
    if (was + value.length < sameStart || text === old.text) at = was;
    else if (was > old.text.length - sameEnd) at = was + text.length - old.text.length;
    else at = findWord(text, value, Math.max(from, Math.min(was, sameStart)));
    // After a dollar sign, a reference would read as an escape.
    if (at < from || (at > from && text[at - 1] === '$')) continue;
    template += escape(text.slice(from, at)) + written;
    from = at + value.length;
  }
  return template + escape(text.slice(from));
}

/** Where `word` stands in `text` without being part of a longer word or number, or -1. */
function findWord(text: string, word: string, from: number): number {
  const joins = (at: number) => at > 0 && /^[\p{L}\p{N}]{2}$/u.test(text.slice(at - 1, at + 1));
  for (let at = from; word && (at = text.indexOf(word, at)) >= 0; at++) {
    if (!joins(at) && !joins(at + word.length)) return at;
  }
  return -1;
}
