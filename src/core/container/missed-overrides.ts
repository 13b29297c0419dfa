// Warns of an override that misses because its file was loaded twice, as after resetModules. The
// test then holds one copy of a class or token, and the app another.
import { isObject } from '../../shared/collections.js';
import { warn } from '../../shared/warn.js';
import { nameOf, tokenOptions } from '../declare/token.js';
import type { Graph } from '../link/graph.js';

const examined = new WeakSet<object>();

/** For every child. It examines each class or token once at most, so a thousand tenants cost no more. */
export function checkOverrides(child: Graph, tokens: Iterable<unknown>): void {
  for (const token of tokens) {
    const identity = identityOf(token);
    if (!identity || examined.has(identity) || child.parent!.edges.usersOf(token).length) continue;
    examined.add(identity);
    warnOfCopies(child, [token]);
  }
}

/** The test helpers call this again at the end of a test, when it is known what the test has asked for. */
export function warnOfCopies(
  graph: Graph,
  tokens: Iterable<unknown> = graph.table.own.keys(),
): void {
  const wired = new Set(graph.edges.tokens);
  for (let at = graph.parent; at; at = at.parent) {
    for (const { token } of at.nodes.keys()) wired.add(token);
    for (const token of at.edges.tokens) wired.add(token);
  }
  const { entries: resolved, table } = graph;
  for (const token of tokens) {
    // Unrelated tokens may share a name and a default, so a token that was read at all is taken as meant.
    if (wired.has(token) || (typeof token === 'symbol' && resolved.has(token))) continue;
    const oncePer = identityOf(token);
    const isMissed = (other: unknown) => areCopies(token, other) && !table.own.has(other);
    if (!oncePer || ![...wired, ...resolved.keys()].some(isMissed)) continue;
    const kind = typeof token === 'function' ? 'class' : 'token';
    const message = `A container overrides ${nameOf(token)}, but the app uses another ${kind} of that name, so its file was probably loaded twice. After resetModules, import it again, as you do the app. If they are meant to be two, rename one.`;
    warn({ code: 'UNDECLARED_OVERRIDE', message, oncePer });
  }
}

/** A class, or the options of a token. Only these let an app go on without the test's value. */
function identityOf(token: unknown): object | undefined {
  return typeof token === 'function' ? token : tokenOptions.get(token);
}

/** Whether two different classes have one name and text, or two tokens one name and default. */
function areCopies(one: unknown, other: unknown): boolean {
  if (one === other || typeof one !== typeof other || nameOf(one) !== nameOf(other)) return false;
  return likenessOf(one) === likenessOf(other);
}

function likenessOf(token: unknown): string {
  if (typeof token === 'function') return Function.prototype.toString.call(token);
  const value = tokenOptions.get(token)?.default;
  return isObject(value) ? Object.keys(value).join() : String(value);
}
