// withContainer(): runs one function with a child container.
import { UnthreadError, type AppContainer, type Container, type Module } from 'unthread/core';
import { disposeAfter } from '../shared/errors.js';
import {
  createTestChild,
  reviewTestChild,
  startTestChild,
  type TestContainerOptions,
} from './test-child.js';

/**
 * Starts a child of `parent`, calls `fn` with it so that `use` resolves from it, disposes it, and
 * gives the result of `fn`. Calls that overlap never see each other, as in `test.concurrent`.
 *
 * @example
 * await withContainer(app, { providers: [provide(CLOCK, { useValue: noon })] }, () => greet());
 */
export async function withContainer<Result, const Modules extends readonly Module[] = []>(
  parent: Container,
  options: TestContainerOptions<Modules>,
  fn: (container: AppContainer) => Result,
): Promise<Awaited<Result>> {
  if (typeof fn !== 'function') {
    throw new UnthreadError('INVALID_INPUT', 'withContainer() takes a function to run.', {
      fix: 'Call it as withContainer(parent, options, fn). The options may be {}.',
    });
  }
  const child = createTestChild(parent, options ?? {});
  const test = async (): Promise<Awaited<Result>> => {
    await startTestChild(child, options ?? {});
    try {
      return await child.run(() => fn(child as AppContainer));
    } finally {
      reviewTestChild(child, options ?? {});
    }
  };
  // The runner must get the test's own error, to show its diff.
  return await disposeAfter(child, test, "A failed test's container also failed to dispose:");
}
