// Finds secrets in text that spells them with backslashes, as JSON and `console.log` do.
import type { Span } from '../edit/text.js';
import type { Finder } from './finder.js';

const ESCAPE = /\\(?:u[\da-f]{4}|x[\da-f]{2}|[bfnrt\\/"'`])/gi;
const CONTROLS: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** How often text may have been quoted, as when a log line holds a message that holds JSON. */
const MOST_QUOTINGS = 4;

/** Where the text has one of the finder's texts, as it is or quoted, in the order of their starts. */
export function findSpelled(finder: Finder, text: string, quotings = MOST_QUOTINGS): Span[] {
  const spans = [...finder.findIn(text)];
  if (!quotings || !text.includes('\\')) return spans;
  const plain = text.replace(ESCAPE, unescaped);
  const inner = plain === text ? [] : findSpelled(finder, plain, quotings - 1);
  if (!inner.length) return spans;
  const offsets = offsetsIn(text, plain.length);
  for (const { start, end } of inner) spans.push({ start: offsets[start]!, end: offsets[end]! });
  return spans.sort((a, b) => a.start - b.start);
}

/** Each escape stands for one UTF-16 unit. */
function unescaped(escape: string): string {
  if (escape.length > 2) return String.fromCharCode(parseInt(escape.slice(2), 16));
  return CONTROLS[escape[1]!] ?? escape[1]!;
}

/** For each offset in the unescaped text, up to its length, the same place in `text`. */
function offsetsIn(text: string, length: number): Uint32Array {
  const offsets = new Uint32Array(length + 1);
  let plain = 0;
  let spelled = 0;
  for (const { index, 0: escape } of text.matchAll(ESCAPE)) {
    while (spelled <= index) offsets[plain++] = spelled++;
    spelled = index + escape.length;
  }
  while (plain <= length) offsets[plain++] = spelled++;
  return offsets;
}
