// Warns of the options that `register` does not read. tsyringe lets a provider and its options have
// any members, so they are no fault.
import { nameOf, type RawRecipe } from '../core/seams.js';

/** An app may call `register` for every request. */
const warned = new Set<string>();

export function warnOfIgnored(token: unknown, provider: unknown, options: object = {}): void {
  const warn = (option: string) => {
    if (warned.has(option)) return;
    warned.add(option);
    console.warn(
      `register(${nameOf(token)}) ignores ${option} there. Its third argument takes lifecycle and shared, and provide() takes every option.`,
    );
  };
  for (const option in options) if (option !== 'lifecycle' && option !== 'shared') warn(option);
  if (typeof provider !== 'object' || provider === null) return;

  // Other values may be the provider's own data, which its factory reads from `this`.
  const given: RawRecipe = provider;
  if (given.onReady) warn('onReady');
  if (given.onStop) warn('onStop');
  if (given.eager === true) warn('eager');
  if (given.shared === true) warn('shared');
  if (given.key && !given.useFactory) warn('key');
}
