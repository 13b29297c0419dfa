// The secrets that this process has met, and how they are kept out of text, errors and the console.
import { inspect, type InspectOptions } from 'node:util';
import { UnthreadError } from 'unthread/core';
import { ensureKnownSecrets, withoutSecrets, type KnownSecrets } from '../../shared/secrets.js';
import { Finder } from './finder.js';
import { mask } from './mask.js';

/** Masking a shorter secret in a sentence would hide words such as "a", and so give it away. */
const SHORTEST = 3;
/** A secret such as `dev` or `test` is not looked for within other words. */
const WORD_LENGTH = 4;

/** The members in which an error of unthread holds the errors of others. */
const OTHERS_ERRORS = ['cause', 'errors', 'rollbackErrors'];
/** How Node prints an uncaught error. */
const AS_UNCAUGHT = { customInspect: false, depth: 5 };

class Known implements KnownSecrets {
  readonly tokens = new Set<unknown>();
  readonly #finder = new Finder(WORD_LENGTH);

  add(secret: string): void {
    if (secret.length >= SHORTEST) this.#finder.add(secret);
  }

  mask(text: string): string {
    return mask(this.#finder, text);
  }

  maskedView(value: unknown, options: InspectOptions = {}): string | undefined {
    const text = viewOf(value, options);
    const masked = this.mask(text);
    return masked === text ? undefined : masked;
  }

  guard(error: Error): void {
    if (!Object.isExtensible(error)) return;
    const message = this.mask(String(error.message));
    if (message !== error.message) {
      Object.assign(error, { stack: this.mask(String(error.stack)), message });
    }

    // Node reports an uncaught error without asking it how, but calls no getter. So a member that
    // holds a secret goes behind one, and the app still gets the very error that was thrown.
    const members = error as unknown as Record<string, unknown>;
    const hidden = OTHERS_ERRORS.filter(
      (key) => Object.hasOwn(error, key) && this.maskedView(members[key], AS_UNCAUGHT),
    );
    const hide = () => hidden.forEach((key) => behindGetter(members, key));
    hide();

    let isShowing = false;
    showAs(error, (depth, options) => {
      // Given the error itself, Node shows it in the usual way.
      if (isShowing) return error;
      isShowing = true;
      for (const key of hidden) {
        Object.defineProperty(error, key, { value: members[key], writable: true });
      }
      try {
        if (options.colors) return this.maskedView(error, { ...options, depth }) ?? error;
        return this.mask(viewOf(error, { ...options, depth }));
      } finally {
        hide();
        isShowing = false;
      }
    });
  }
}

/** Without colours and with whole strings, since either could split a secret and so hide it. */
function viewOf(value: unknown, options: InspectOptions): string {
  const plain = { ...options, colors: false, stylize: (text: string) => text };
  return inspect(value, { ...plain, maxStringLength: null });
}

function behindGetter(object: Record<string, unknown>, key: string): void {
  let value = object[key];
  Object.defineProperty(object, key, { get: () => value, set: (other) => void (value = other) });
}

export const known = (): KnownSecrets => ensureKnownSecrets(() => new Known());

/**
 * The text with `********` in place of every secret that this process has read, also where JSON
 * spells one with escapes. Text that is JSON stays valid JSON.
 *
 * @example
 * const log = pino({ hooks: { streamWrite: maskSecrets } });
 */
export function maskSecrets(text: string): string {
  if (typeof text === 'string') return withoutSecrets(text);
  throw new UnthreadError(
    'INVALID_INPUT',
    `maskSecrets() takes a string, but got ${typeof text}.`,
    {
      fix: 'Give it the finished line, such as the result of JSON.stringify().',
    },
  );
}

/** Decides what `console.log` shows of an object, and leaves its keys and its JSON as they are. */
export function showAs(object: object, show: (depth: number, options: InspectOptions) => unknown) {
  Object.defineProperty(object, inspect.custom, { value: show, configurable: true });
}
