// Warns of the options that `register` does not read. tsyringe lets a provider and its options have
// any members, so they are no fault.
import { nameOf, type RawSpec } from '../core/seams.js';
import { warn } from '../shared/warn.js';

export function warnOfIgnored(token: unknown, provider: unknown, options: object = {}): void {
  const ignore = (option: string) => {
    const message = `register(${nameOf(token)}) ignores ${option} there. Its third argument takes lifecycle and shared, and provide() takes every option.`;
    // An app may call `register` for every request.
    warn({ message, oncePer: warnOfIgnored, topic: option });
  };
  for (const option in options) if (option !== 'lifecycle' && option !== 'shared') ignore(option);
  if (typeof provider !== 'object' || provider === null) return;

  // Other values may be the provider's own data, which its factory reads from `this`.
  const given: RawSpec = provider;
  if (given.onInit) ignore('onInit');
  if (given.onReady) ignore('onReady');
  if (given.onRun) ignore('onRun');
  if (given.onStop) ignore('onStop');
  if (given.eager === true) ignore('eager');
  if (given.shared === true) ignore('shared');
  if (given.key && !given.useFactory) ignore('key');
}
