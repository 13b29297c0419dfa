// Explains a token that is not found because its file was loaded twice, which makes two of each class
// and token. This only adds to an error: a look-alike is never used in the place of what was asked for.
import { sourceOf } from '../declare/class-source.js';
import { nameOf } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';

/** A minifier gives names of one or two characters, and may pick others in each bundle. */
const MINIFIED_NAMES = /(?<![\w$])[a-z_$][\w$]?(?![\w$])/gi;

const codeOf = (type: unknown) => sourceOf(type).replace(MINIFIED_NAMES, '');

/** `fault` with its likely cause and remedy, if one of the `listed` tokens looks like a copy of `token`. */
export function asLoadedTwice(fault: Fault, token: unknown, listed: unknown[]): Fault | undefined {
  const likeness = likenessOf(token, listed);
  if (!likeness) return undefined;
  return {
    code: fault.code,
    summary: `${fault.summary} ${likeness}, so its file was probably loaded twice: by two bundles, by a hot reload, or by both import and require.`,
    fix: `Ask for the copy of ${nameOf(token)} that the container was given. If the two are only alike: ${fault.fix}`,
  };
}

function likenessOf(token: unknown, listed: unknown[]): string | undefined {
  const name = nameOf(token);
  const isClass = typeof token === 'function';
  const others = listed.filter((other) => other !== token && typeof other === typeof token);
  if (others.some((other) => nameOf(other) === name)) {
    return `A different ${isClass ? 'class' : 'token'} is also named ${name}`;
  }
  if (!isClass || name.length > 2) return undefined;
  const code = codeOf(token);
  const hasTwin = others.some((other) => codeOf(other) === code);
  return hasTwin ? `A different class has the same minified code as ${name}` : undefined;
}
