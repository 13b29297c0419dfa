import { UnthreadError, type AppContainer, type Container, type Module } from 'unthread/core';
import { pushDefault } from './default-stack.js';
import { createTestChild, requireContainer, type TestContainerOptions } from './test-child.js';

/** Options of {@link containerPerTest}. */
export interface PerTestOptions<
  Modules extends readonly Module[] = readonly Module[],
> extends TestContainerOptions<Modules> {
  /** The runner's `beforeEach`, where it is not a global, as in Vitest and node:test. */
  readonly beforeEach?: (hook: () => Promise<void>) => unknown;
  /** The runner's `afterEach`, where it is not a global. */
  readonly afterEach?: (hook: () => Promise<void>) => unknown;
}

/** The part of node:test's context that is used. */
interface TestContext {
  readonly fullName?: string;
  readonly signal?: AbortSignal;
}

/** A test that has begun and not ended. */
interface Running {
  readonly context: TestContext;
  /** Missing if the test began while another was running. */
  readonly child: Container | undefined;
  restoreDefault: () => void;
  overlapped: boolean;
}

/**
 * Gives each test in the file or `describe` block a started child of `parent`. `use` resolves from
 * it during the test, and it is disposed afterwards. For concurrent tests, see `withContainer`.
 *
 * @param parent A container, or a function that gives one, such as an outer block's getter.
 * @returns A getter for the current test's container.
 * @example
 * const container = containerPerTest(app, { providers: [provide(Mailer, { useClass: Outbox })] });
 * test('welcomes', () => container().resolve(Signup).run('ada'));
 */
export function containerPerTest<const Modules extends readonly Module[] = []>(
  parent: Container | (() => Container),
  options: PerTestOptions<Modules> = {},
): () => AppContainer {
  if (typeof parent !== 'function') requireContainer(parent);
  const { beforeEach: before, afterEach: after, ...childOptions } = options;
  const { beforeEach, afterEach } = (before ?? after) ? options : (globalThis as PerTestOptions);
  if (typeof beforeEach !== 'function' || typeof afterEach !== 'function') {
    throw new UnthreadError('INVALID_INPUT', 'containerPerTest() needs beforeEach and afterEach.', {
      fix: 'Import both from your test runner, and pass them: containerPerTest(app, { beforeEach, afterEach }).',
    });
  }
  const running: Running[] = [];

  async function begin(context: TestContext): Promise<void> {
    // node:test leaves out afterEach for a test that skips itself.
    while (running.at(-1)?.context.fullName && running.at(-1)!.context.signal?.aborted) await end();
    const other = running.at(-1);
    if (other && !context.fullName?.startsWith(`${other.context.fullName} > `)) {
      // The hooks cannot tell overlapping tests apart, so none of them gets a container.
      other.overlapped = true;
      other.restoreDefault();
      other.restoreDefault = pushDefault(undefined);
      const restoreDefault = pushDefault(undefined);
      running.push({ context, child: undefined, restoreDefault, overlapped: true });
      return;
    }
    const from = typeof parent === 'function' ? parent() : parent;
    const child = createTestChild(from, childOptions);
    running.push({ context, child, restoreDefault: pushDefault(child), overlapped: false });
    await child.start({ ready: false });
  }

  async function end(): Promise<void> {
    const test = running.pop();
    test?.restoreDefault();
    await test?.child?.dispose();
  }

  // Jest takes a declared parameter for a `done` callback, and Vitest for a list of fixtures.
  beforeEach(function () {
    // eslint-disable-next-line prefer-rest-params
    return begin((arguments[0] as TestContext | undefined) ?? {});
  });
  afterEach(end);

  return () => {
    const test = running.at(-1);
    if (test?.child && !test.overlapped) return test.child as AppContainer;
    throw test
      ? new UnthreadError(
          'CONCURRENT_TESTS',
          'containerPerTest() cannot serve tests that overlap.',
          {
            fix: 'Use withContainer() in concurrent tests.',
          },
        )
      : new UnthreadError('NO_CONTEXT', "The test's container was asked for outside any test.", {
          fix: 'Call the getter in a test, or in a beforeEach hook that comes after containerPerTest(). In a concurrent test, use withContainer().',
        });
  };
}
