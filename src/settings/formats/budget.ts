// Keeps parsing within the heap. A process that runs out of it aborts, with no error to catch, so
// each parser adds up what its input will need and stops before that.
import { Refusal } from '../settings-error.js';

const MB = 1024 * 1024;
/** Every file may take this much, with no look at the heap. */
const ALWAYS_ALLOWED = 4 * MB;

export class Budget {
  #spent = 0;
  #limit = ALWAYS_ALLOWED;

  /** `copies` is how many parsed versions of the text may be alive at once. */
  constructor(private readonly copies = 1) {}

  /** Counts the bytes that stay with the result, and those that are needed only while parsing. */
  spend(kept: number, passing = 0): void {
    this.#spent += kept * this.copies + passing;
    if (this.#spent <= this.#limit) return;
    const heap = heapSize();
    // The rest is for the app, and for the garbage collector to work in.
    this.#limit = Math.max(ALWAYS_ALLOWED, heap * 0.9 - 32 * MB);
    if (this.#spent <= this.#limit) return;
    throw new Refusal(
      'TOO_LARGE',
      `holds more than can be read with a heap of ${Math.round(heap / MB)} MB. Make it smaller, or raise Node's --max-old-space-size.`,
    );
  }
}

export function countOf(part: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++;
  return count;
}

/** The room for long-lived objects. V8's own figure includes the young ones, whose share varies. */
function heapSize(): number {
  // Loading node:v8 takes milliseconds, which a file of usual size need not pay.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { getHeapStatistics } = require('node:v8') as typeof import('node:v8');
  const options = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;
  const asked = [...options.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  return Math.min(getHeapStatistics().heap_size_limit - 48 * MB, Number(asked) * MB || Infinity);
}
