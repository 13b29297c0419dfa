// Reads the app's live objects without running any of its code: no proxy is entered, and no getter called.
import { types } from 'node:util';
import { isObject } from '../../../shared/collections.js';

/** What a property holds. Neither member is there if that cannot be known. */
export interface Property {
  readonly value?: unknown;
  readonly getter?: object;
}

/** The getters that compilers write for a module's exports only name a variable or another export. */
const FORWARDS =
  /^(?:\(\)\s*=>|function\s*\(\)\s*\{\s*return)\s*(?!this\b)[\w$]+(?:\[\w+\])?;?\s*\}?$/;

export function propertyOf(object: unknown, key: PropertyKey): Property {
  for (const holder of chainOf(object)) {
    try {
      const found = Object.getOwnPropertyDescriptor(holder, key);
      if (!found) continue;
      // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on its object
      const { get } = found;
      if (!get) return { value: found.value };
      const isExport =
        Object.hasOwn(holder, '__esModule') || FORWARDS.test(Function.prototype.toString.call(get));
      return isExport ? { value: get.call(holder) } : { getter: get };
    } catch {
      // An export has no value until its file has run that far.
      return {};
    }
  }
  return {};
}

/** An object and its prototypes, up to any proxy. */
export function chainOf(object: unknown): object[] {
  const chain: object[] = [];
  for (let at = object; isObject(at) && !types.isProxy(at); at = Object.getPrototypeOf(at)) {
    chain.push(at);
  }
  return chain;
}

/** The names of the methods and other properties that an object has, but for those of every object. */
export function keysOf(object: unknown): PropertyKey[] {
  const own = chainOf(object).filter(
    (each) => each !== Object.prototype && each !== Function.prototype,
  );
  return [...new Set(own.flatMap((each) => Reflect.ownKeys(each)))].filter(
    (key) => key !== 'constructor',
  );
}

export function isPlain(value: unknown): value is object {
  const [, prototype] = chainOf(value);
  return prototype === Object.prototype || prototype === Array.prototype;
}
