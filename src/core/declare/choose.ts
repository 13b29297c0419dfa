// choose(): a module that stands for one of several, according to a bound value.
import { errorOf, invalidInput, wrongType } from '../errors/fault.js';
import type { Resolved } from './dependency.js';
import type { Input, InputsOf, Module } from './module.js';
import { isToken, nameOf, type InjectionToken } from './token.js';

/** The keys that a selector of type `T` needs a branch for. Without a literal type, any will do. */
export type ChoiceKey<T> = unknown extends T ? string : `${T & (string | number | boolean)}`;

/** An input of a branch. The compiler cannot know if it is chosen, so `createContainer` checks it. */
export type BranchInput<I> = I extends Input ? I & { readonly '~branch': true } : never;

/**
 * A module for `imports` or `modules` that is one of `branches`: the one whose key is the value of
 * `selector`. The others are not linked or started, and their inputs are not required.
 *
 * @example
 * const mail = choose(MAILER, { smtp: smtpModule, fake: fakeModule });
 */
export function choose<
  Selector extends InjectionToken,
  const Branches extends Readonly<Record<ChoiceKey<Resolved<Selector>>, Module>>,
>(
  selector: Selector,
  branches: Branches &
    Record<Exclude<`${keyof Branches & (string | number)}`, ChoiceKey<Resolved<Selector>>>, never>,
): Module<BranchInput<InputsOf<Extract<Branches[keyof Branches], Module>[]>>> {
  if (!isToken(selector)) throw errorOf(wrongType('The selector of choose()', selector, 'a token'));
  const entries = Object.entries<Module>({ ...branches });
  if (!entries.length) {
    const fix = 'Give it a module for each value, as in { smtp: smtpModule, fake: fakeModule }.';
    throw errorOf(invalidInput(`choose(${nameOf(selector)}) has no branches.`, fix));
  }
  return {
    name: `choose(${nameOf(selector)})`,
    inputs: {},
    imports: entries.map(([, module]) => module),
    providers: [],
    exports: undefined,
    '~bound': new Map(),
    '~choice': { selector, branches: new Map(entries) },
  };
}
