// Replaces the secrets in a text. Text that is JSON stays JSON, so a log's reader can still parse it.
import { MASK } from '../../shared/secrets.js';
import type { Span } from '../edit/text.js';
import { findSpelled } from './escapes.js';
import type { Finder } from './finder.js';

export function mask(finder: Finder, text: string): string {
  const spans = findSpelled(finder, text);
  if (!spans.length) return text;
  const isLog = isJson(text) || text.split('\n').every((line) => !line.trim() || isJson(line));
  return isLog ? maskJson(finder, text, spans) : maskSpans(text, spans);
}

function maskSpans(text: string, spans: readonly Span[]): string {
  let masked = '';
  let from = 0;
  for (const { start, end } of spans) {
    if (start >= from) masked += text.slice(from, start) + MASK;
    from = Math.max(from, end);
  }
  return masked + text.slice(from);
}

/**
 * A value that lies within a secret becomes the mask as a string: a secret number, or a member of a
 * secret that is JSON itself. Any other string is masked by what it means, so no escape is cut in two.
 */
function maskJson(finder: Finder, text: string, spans: readonly Span[]): string {
  let masked = '';
  let from = 0;
  let next = 0;
  let secretUntil = 0;
  for (const { start, end } of valuesIn(text)) {
    while (next < spans.length && spans[next]!.start <= start) {
      secretUntil = Math.max(secretUntil, spans[next++]!.end);
    }
    const value = text.slice(start, end);
    masked +=
      text.slice(from, start) + (end <= secretUntil ? `"${MASK}"` : maskValue(finder, value));
    from = end;
  }
  return masked + text.slice(from);
}

function maskValue(finder: Finder, value: string): string {
  if (!value.startsWith('"')) return value;
  const meant = JSON.parse(value) as string;
  const masked = mask(finder, meant);
  return masked === meant ? value : JSON.stringify(masked);
}

/** The strings and numbers of valid JSON. A pattern for a whole string overflows the stack on a long one. */
function* valuesIn(json: string): Generator<Span> {
  const beginning = /"|-?\d[\d.eE+-]*/g;
  for (let match; (match = beginning.exec(json));) {
    let end = beginning.lastIndex;
    if (match[0] === '"') {
      while (json[end] !== '"') end += json[end] === '\\' ? 2 : 1;
      beginning.lastIndex = ++end;
    }
    yield { start: match.index, end };
  }
}

function isJson(text: string): boolean {
  if (!/^\s*["[{]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
