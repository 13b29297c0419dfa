// Finds what is wrong with a spec: unknown options and wrong types.
import { isObject } from '../../shared/collections.js';
import { faultInDeps } from '../declare/deps.js';
import { isQuery } from '../declare/query.js';
import { isLifecycle } from '../declare/lifecycle.js';
import { faultInTypes, HOOKS, OPTIONS, type RawSpec } from '../declare/options.js';
import { installed } from '../declare/reader.js';
import { isToken, nameOf } from '../declare/token.js';
import { invalidInput, unknownOption, wrongType, type Fault } from '../errors/fault.js';

const PUBLIC_WAYS = ['useValue', 'useClass', 'useFactory', 'useAsyncFactory', 'useToken'] as const;
const WAYS = [...PUBLIC_WAYS, 'useWrapper'] as const;
const KEYS = [...PUBLIC_WAYS, 'deps', 'lifecycle', 'key', 'override', ...OPTIONS];

export const subjectOf = (token: unknown) => `the provider of ${nameOf(token)}`;

export function strayOption(token: unknown, spec: object): Fault | undefined {
  const stray = Object.keys(spec).find((key) => key !== 'useWrapper' && !KEYS.includes(key));
  return stray ? unknownOption(stray, KEYS, `In ${subjectOf(token)}, there`) : undefined;
}

export function faultInSpec(token: unknown, spec: RawSpec): Fault | undefined {
  const ways = WAYS.filter((way) => way in spec);
  const [way] = ways;
  if (!way || ways.length > 1) {
    const summary = `There are ${ways.length} ways to make a value in ${subjectOf(token)}.`;
    return invalidInput(summary, `Give exactly one of ${PUBLIC_WAYS.join(', ')}.`);
  }
  const bad = (key: keyof RawSpec, expected: string) => {
    const name = key === 'useWrapper' ? 'the wrapper' : key;
    return wrongType(`In ${subjectOf(token)}, ${name}`, spec[key], expected);
  };
  const { [way]: target, deps, lifecycle } = spec;
  if (way === 'useToken') {
    if (!isToken(target) && !isReadable(target)) return bad(way, 'a token');
    const hook = HOOKS.find((key) => spec[key]);
    if (hook) return bad(hook, 'on the provider that makes the value');
  } else if (way !== 'useValue' && typeof target !== 'function') {
    return bad(way, way === 'useClass' ? 'a class' : 'a function');
  }
  const fault = deps !== undefined && faultInDeps(deps, () => `In ${subjectOf(token)}, deps`);
  if (fault) return fault;
  if (lifecycle !== undefined && !isLifecycle(lifecycle)) {
    return bad('lifecycle', 'a Lifecycle');
  }
  if (spec.key !== undefined && (typeof spec.key !== 'string' || way === 'useWrapper')) {
    return bad('key', way === 'useWrapper' ? 'left out: a wrap applies to every key' : 'a string');
  }
  if (spec.override !== undefined && (typeof spec.override !== 'boolean' || way === 'useWrapper')) {
    return bad(
      'override',
      way === 'useWrapper' ? 'left out: a wrap replaces nothing' : 'true or false',
    );
  }
  return faultInTypes(spec, () => subjectOf(token));
}

/** Whether the default entry point makes sense of it, as it does of a delayed class. */
function isReadable(dep: unknown): boolean {
  return isObject(dep) && !isQuery(dep) && installed.reader?.queryOf(dep) !== undefined;
}
