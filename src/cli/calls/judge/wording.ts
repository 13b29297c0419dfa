// The words for what is wrong with a call.
import type { Failure } from './ask-linker.js';
import type { Doubt } from './visits.js';

export type Reason = Doubt | NonNullable<Failure['unless']> | 'bound' | 'likely';

const REASONS: Record<Reason, string> = {
  unreached: "No provider's code is seen to reach this call, so it may be meant for another app.",
  condition: 'The call is behind a condition, so it may never run in this app.',
  catch: 'The error would be caught, so this may be meant.',
  branch: 'That is so in only some branches of a choose().',
  inside: "The call works if it runs for its module's constructor or hook, but not in a request.",
  bound: 'Some code that could not be followed may bind it.',
  likely: "What it is asked of was taken for a request's scope by its name.",
};

/** Puts the reason for a doubt, and the chain of calls, into one of the linker's messages. */
export function withCall(message: string, chain: readonly string[], reason?: Reason): string {
  const [summary, ...details] = message.split(/\n {2}(?=(?:Path|Module|Fix): )/);
  const steps =
    chain.length > 12
      ? [...chain.slice(0, 4), `(${chain.length - 10} more)`, ...chain.slice(-6)]
      : chain;
  return [
    reason ? `${summary} ${REASONS[reason]}` : summary,
    ...(steps.length ? [`Called through: ${steps.join(' -> ')}`] : []),
    // A path of one step only repeats the token.
    ...details.filter((line) => !line.startsWith('Path: ') || line.includes(' -> ')),
  ].join('\n  ');
}

export function captive(singleton: string, scoped: string) {
  return {
    code: 'CAPTIVE',
    summary: `The singleton ${singleton} asks for ${scoped} while it is built, but each scope has its own ${scoped}.`,
    fix: `Move the call into the method that needs the value, inject current(${scoped}), or make ${singleton} scoped.`,
  };
}

export function neverBound(name: string) {
  return {
    code: 'NEVER_BOUND',
    summary: `${name} is per-scope and has no default, but none of the files that were read binds it.`,
    fix: 'Call scope.bind() for it where the scope is opened. If another file does, check a file that imports that one too.',
  };
}
