// Finds any of a set of texts within a longer one, in upper or lower case.
import { remember } from '../../shared/collections.js';
import type { Span } from '../edit/text.js';

/** With up to this many texts, the engine's own search for each is the quickest way to find none. */
const FEW = 64;

export class Finder {
  readonly #texts = new Set<string>();
  /** The lengths of the texts by their first character, so that many texts cost no more than few. */
  readonly #lengths = new Map<string, Set<number>>();

  /** A text of up to `wordLength` characters is found only as a word of its own. */
  constructor(private readonly wordLength: number) {}

  add(text: string): void {
    const lower = lowerCase(text);
    this.#texts.add(lower);
    remember(this.#lengths, lower[0]!, () => new Set<number>()).add(lower.length);
  }

  /** In the order of their starts. They may overlap. */
  *findIn(text: string): Generator<Span> {
    if (!this.#texts.size) return;
    const lower = lowerCase(text);
    if (this.#texts.size <= FEW && ![...this.#texts].some((each) => lower.includes(each))) return;
    for (let start = 0; start < lower.length; start++) {
      for (const length of this.#lengths.get(lower[start]!) ?? []) {
        const end = start + length;
        if (end > lower.length || !this.#texts.has(lower.slice(start, end))) continue;
        if (length > this.wordLength || isWord(text, start, end)) yield { start, end };
      }
    }
  }
}

/** Only of ASCII letters, which leaves every offset as it was. */
function lowerCase(text: string): string {
  if (!/[\u0080-\uffff]/.test(text)) return text.toLowerCase();
  return text.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
}

/** A point, a dash or an underscore joins a word, so 10.0.0.1 does not hold the word 1. */
function isWord(text: string, start: number, end: number): boolean {
  return (
    !/[\p{L}\p{N}][._-]?$/u.test(text.slice(Math.max(0, start - 2), start)) &&
    !/^[._-]?[\p{L}\p{N}]/u.test(text.slice(end, end + 2))
  );
}
