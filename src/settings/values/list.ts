// Lists of strings, to and from the one line of text that a flag or a variable has for them.
import { json } from '../formats/parsers.js';
import { Refusal } from '../settings-error.js';
import type { Raw } from './raw.js';

/** The items of an array, of a list in brackets, or of text with commas. */
export function itemsOf(raw: Raw): string[] {
  const text = raw.text?.trim() ?? '';
  const items = raw.items ?? (text.startsWith('[') ? jsonItems(text) : undefined);
  if (items) return items.map(textOfItem);
  return bracketedItems(text) ?? splitAtCommas(text);
}

/** The plainest text that {@link itemsOf} reads as `items`. */
export function listText(items: readonly string[]): string {
  const plain = items.every((item) => /^[^\s,[]([^,\r\n]*[^\s,])?$/.test(item));
  return plain ? items.join(',') : JSON.stringify(items);
}

function textOfItem({ data, text }: Raw, index: number): string {
  if (data !== null && text !== undefined) return text;
  throw new Refusal('INVALID_VALUE', `must be a list of text, but item ${index + 1} is not text.`);
}

function jsonItems(text: string): readonly Raw[] | undefined {
  try {
    return json().parseJsonValue(text)?.items;
  } catch (error) {
    if (error instanceof Refusal && error.code === 'INVALID_FILE') return undefined;
    throw error;
  }
}

const MAX_BRACKETED = 1_000_000;

/** Reads `['a', 'b']`, as Python prints a list, and `[a, b]`, as a shell leaves it. */
function bracketedItems(text: string): string[] | undefined {
  // An IPv6 address and a range such as [a-z] are single items.
  if (!text.startsWith('[') || /^\[((?=.*:.*:)[\da-f:.]+(%\w+)?|(\w-\w)+)\]$/i.test(text)) return;
  const item =
    /\s*(?:'([^'\\]*)'\s*|"([^"\\]*)"\s*|([^\s,'"‘“[\]][^,[\]]*))(?:,\s*\]$|\]$|,(?!$))/y;
  const items: string[] = [];
  for (item.lastIndex = 1; item.lastIndex < text.length;) {
    const match = item.exec(text);
    if (!match) break;
    if (items.push(match[1] ?? match[2] ?? match[3]!.trim()) > MAX_BRACKETED) {
      throw new Refusal('TOO_LARGE', 'has over a million items in brackets. Write it as JSON.');
    }
    if (item.lastIndex === text.length) return items;
  }
  if (!/^\[\s*['"‘“]/.test(text)) return undefined;
  throw new Refusal(
    'INVALID_VALUE',
    'begins like a list in brackets, but a quote, a comma or the closing bracket is wrong. Write ["a", "b"] or a,b.',
  );
}

/** Works within one array, since the text may hold millions of items. */
function splitAtCommas(text: string): string[] {
  const items = text.split(',');
  let count = 0;
  for (const item of items) if (item.trim()) items[count++] = item.trim();
  items.length = count;
  return items;
}
