// The only file that knows what tsyringe keeps private. A contract test pins each assumption.
import { container, delay, instanceCachingFactory, type Lifecycle } from 'tsyringe';
import type { Want } from './dependency.js';
import { processWide } from './process-wide.js';

export interface Registration {
  readonly provider: object;
  readonly options: { readonly lifecycle: Lifecycle };
}

interface Registry {
  readonly _registry: { readonly _registryMap: Map<unknown, Registration[]> };
}

interface Descriptor {
  readonly token: unknown;
  readonly multiple?: boolean;
  readonly isOptional?: boolean;
  readonly transform?: unknown;
  readonly transformArgs: unknown[];
}

export interface Delayed {
  wrap(): unknown;
  createProxy(resolve: (token: unknown) => unknown): unknown;
  /** Set on a stand-in: the dependency that it stands for. */
  readonly original?: unknown;
}

const PARAMETER_TYPES = 'design:paramtypes';

/** Each copy of this package may bring a tsyringe, and so a global container, of its own. */
const globals = processWide<Registry[]>('globals', []);
const ownGlobal = container as unknown as Registry;
if (!globals.includes(ownGlobal)) globals.unshift(ownGlobal);

export function globalRegistrations(token: unknown): readonly Registration[] {
  let found = ownGlobal._registry._registryMap.get(token);
  for (let i = 0; !found?.length && i < globals.length; i++) {
    found = globals[i]!._registry._registryMap.get(token);
  }
  return found ?? [];
}

export function globalTokens(): unknown[] {
  const tokens = [...ownGlobal._registry._registryMap.keys()];
  return tokens.filter((token) => globalRegistrations(token).length);
}

export function isDelayed(value: unknown): value is Delayed {
  return typeof value === 'object' && value !== null && 'createProxy' in value;
}

const INSTANCE_CACHING = String(instanceCachingFactory(Object));

/** Whether `instanceCachingFactory` made it. Functions from one expression share their source text. */
export function isInstanceCaching(factory: unknown): boolean {
  return String(factory) === INSTANCE_CACHING;
}

/** A token for which tsyringe's container injects whatever `create` returns. */
export function standInToken(original: unknown, create: Delayed['createProxy']): unknown {
  return Object.assign(delay(Object), { original, createProxy: create });
}

/**
 * What decorators and the compiler recorded on this very class, or `undefined` if nothing. An
 * entry is a dependency if `injected`, and otherwise the parameter's emitted type.
 */
export function recordedParameters(target: object) {
  const types = Reflect.getOwnMetadata(PARAMETER_TYPES, target) as unknown[] | undefined;
  const tokens = Reflect.getOwnMetadata('injectionTokens', target) as object | undefined;
  if (!types && !tokens) return undefined;
  const entries = Object.assign([...(types ?? [])], tokens);
  return {
    emitted: types !== undefined,
    entries: Array.from(entries, (entry) => {
      const injected = typeof entry === 'object' && entry !== null;
      return { injected, value: injected && 'token' in entry ? read(entry as Descriptor) : entry };
    }),
  };
}

/** Sets the tokens that tsyringe's decorators will read for this class. */
export function recordParameters(target: object, tokens: unknown[]): void {
  const descriptors = tokens.map((token) => ({ token, multiple: false }));
  Reflect.defineMetadata(PARAMETER_TYPES, descriptors, target);
}

function read({ token, multiple, isOptional, transform, transformArgs }: Descriptor): unknown {
  if (isDelayed(token) && 'original' in token) token = token.original;
  let dep = token;
  if (multiple) dep = { want: 'list', token, optional: isOptional, isolated: true } satisfies Want;
  else if (isOptional) dep = { want: 'maybe', token } satisfies Want;
  if (!transform) return dep;
  return { want: 'transform', of: dep, by: transform, args: transformArgs } satisfies Want;
}
