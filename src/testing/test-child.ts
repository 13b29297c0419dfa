// Makes and starts a test's child container, and checks its overrides.
import {
  tokenName,
  UnthreadError,
  WiringError,
  type ChildOptions,
  type Container,
  type Dependency,
  type InjectionToken,
  type Module,
  type Provider,
} from 'unthread/core';
import { didYouMeanToken } from '../shared/did-you-mean.js';
import { listOf } from '../shared/text.js';
import { warn } from '../shared/warn.js';

/** How a test's container differs from its parent. */
export interface TestContainerOptions<
  Modules extends readonly Module[] = readonly Module[],
> extends ChildOptions<Modules> {
  /** Accepts overrides of tokens that nothing provides or declares, such as those only `use` reads. */
  readonly allowUndeclared?: boolean;
  /**
   * What to start: only what these tokens need, or with `false` nothing. By default it is every
   * asynchronous singleton that the child rebuilds. No `onReady` or `onRun` runs in any case.
   */
  readonly start?: readonly Dependency[] | false;
}

/** Makes a child that refuses an override which nothing would read, in `providers` or by `bind`. */
export function createTestChild(parent: Container, options: TestContainerOptions): Container {
  requireContainer(parent);
  const { allowUndeclared, start, ...childOptions } = { ...options, '~forTest': true };
  if (start !== undefined && start !== false && !Array.isArray(start)) {
    throw new UnthreadError('INVALID_INPUT', 'start must be a list of tokens, or false.');
  }
  if (allowUndeclared != null && typeof allowUndeclared !== 'boolean') {
    throw new UnthreadError('INVALID_INPUT', 'allowUndeclared must be true or false.');
  }
  const child = parent.createChildContainer(childOptions);

  if (allowUndeclared) return child;

  for (const token of options.providers?.map(tokenOf) ?? []) {
    refuseIfMissed(token, child);
    if (!parent.declares(token) && !othersNeed(token, parent, childOptions)) {
      throw undeclared(token, parent);
    }
  }
  child['~checkBinds']((token) => {
    refuseIfMissed(token, child);
    if (!child.declares(token)) throw undeclared(token, child);
  });
  child['~warnOfCopies']();
  return child;
}

/** Only now is it known what the test's code has asked for with `use` and `resolve`. */
export function reviewTestChild(child: Container, { allowUndeclared }: TestContainerOptions): void {
  if (!allowUndeclared) child['~warnOfCopies']();
}

export async function startTestChild(
  child: Container,
  { start }: TestContainerOptions,
): Promise<void> {
  if (start !== false) await child.start({ only: start, ready: false });
}

export function requireContainer(parent: unknown): void {
  if (typeof (parent as Partial<Container> | undefined)?.declares === 'function') return;
  throw new UnthreadError('INVALID_INPUT', "A test's container needs a parent container.", {
    fix: 'Pass the result of createContainer(). If a hook makes it, give containerPerTest a function that returns it.',
  });
}

function tokenOf(provider: Provider): InjectionToken {
  return typeof provider === 'object' ? provider.token : provider;
}

/** Whether the test's own modules or its other overrides ask for the token, as a fake may. */
function othersNeed(token: InjectionToken, parent: Container, options: ChildOptions): boolean {
  const providers = options.providers?.filter((provider) => tokenOf(provider) !== token);
  try {
    return parent.createChildContainer({ ...options, providers }).declares(token);
  } catch (error) {
    if (error instanceof WiringError) return true;
    throw error;
  }
}

/** An override of a class has no effect on a provider that builds that class under another token. */
function refuseIfMissed(token: InjectionToken, child: Container): void {
  if (typeof token !== 'function') return;
  const { names, isUsed } = child['~buildersOf'](token);
  if (!names.length) return;
  const name = tokenName(token);
  const summary = `The test overrides ${name}, but the provider of ${listOf(names)} still builds the real one.`;
  const fix = `Override ${listOf(names)}${isUsed ? ' too' : ' instead'}, or pass allowUndeclared: true.`;
  if (!isUsed) throw new UnthreadError('UNDECLARED_OVERRIDE', summary, { path: [name], fix });
  warn({ code: 'UNDECLARED_OVERRIDE', message: `${summary} ${fix}`, oncePer: token });
}

function undeclared(token: InjectionToken, container: Container): Error {
  const name = tokenName(token);
  const known = container.describe().nodes.map((node) => node.name);
  const summary = `The test overrides ${name}, which nothing provides or declares. That is likely a mistake.`;
  return new UnthreadError('UNDECLARED_OVERRIDE', summary + didYouMeanToken(name, known), {
    path: [name],
    fix: "Override the token that the code asks for. If only use() reads this one, add it to a module's inputs or pass allowUndeclared: true.",
  });
}
