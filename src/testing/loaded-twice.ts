// Warns of an override that misses because its file was loaded twice, as after resetModules. The
// test then holds one copy of a class or token, and the app another.
import { createContainer, optional, tokenName } from 'unthread/core';
import type { InjectionToken } from 'unthread/core';
import { isObject } from '../shared/collections.js';
import { warn } from '../shared/warn.js';

/** The tokens of one container. */
interface Tokens {
  /** Those that the test has overridden. */
  readonly own: readonly unknown[];
  /** Those that the app's providers stand for or need. */
  readonly wired: readonly unknown[];
  /** Those that `use` or `resolve` was called with. */
  readonly resolved: readonly unknown[];
}

/** Each test repeats its file's overrides, and one warning is enough. */
const warned = new Set<unknown>();

export function warnOfCopies({ own, wired, resolved }: Tokens): void {
  for (const token of own) {
    // Unrelated tokens may share a name and a default, so a token that was read at all is taken as meant.
    if (wired.includes(token) || (typeof token === 'symbol' && resolved.includes(token))) continue;
    const isMissed = (other: unknown) => areCopies(token, other) && !own.includes(other);
    if (!wired.some(isMissed) && !resolved.some(isMissed)) continue;
    if (warned.has(token)) continue;
    warned.add(token);
    const kind = typeof token === 'function' ? 'class' : 'token';
    const message = `The test overrides ${tokenName(token as InjectionToken)}, but the app uses another ${kind} of that name, so its file was probably loaded twice. After resetModules, import it again, as you do the app. If they are meant to be two, rename one.`;
    warn({ code: 'UNDECLARED_OVERRIDE', message });
  }
}

/** Whether two different classes have one name and text, or two tokens one name and default. */
function areCopies(one: unknown, other: unknown): boolean {
  if (one === other || typeof one !== typeof other || typeof one === 'string') return false;
  const [first, second] = [one, other] as [InjectionToken, InjectionToken];
  return tokenName(first) === tokenName(second) && likenessOf(first) === likenessOf(second);
}

function likenessOf(token: InjectionToken): string {
  if (typeof token === 'function') return Function.prototype.toString.call(token);
  const value = createContainer().createScope().resolve(optional(token));
  return isObject(value) ? Object.keys(value).join() : String(value);
}
