// containerPerTest(): gives each test a child container, through the runner's hooks.
import { UnthreadError, type AppContainer, type Container, type Module } from 'unthread/core';
import { printError } from '../shared/warn.js';
import { pushDefault } from './default-stack.js';
import {
  createTestChild,
  requireContainer,
  reviewTestChild,
  startTestChild,
  type TestContainerOptions,
} from './test-child.js';

/** Options of {@link containerPerTest}. */
export interface PerTestOptions<
  Modules extends readonly Module[] = readonly Module[],
> extends TestContainerOptions<Modules> {
  /** The runner's `beforeEach`, where it is not a global, as in Vitest and node:test. */
  readonly beforeEach?: (hook: () => Promise<void>) => unknown;
  /** The runner's `afterEach`, where it is not a global. */
  readonly afterEach?: (hook: () => Promise<void>) => unknown;
}

/** The part of a test's context that is used. The last member is Vitest's, and the others node:test's. */
interface TestContext {
  readonly fullName?: string;
  readonly signal?: AbortSignal;
  onTestFinished?(hook: () => Promise<void>): void;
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

  /** The disposal of a child that `afterEach` never came for. */
  let leftOver: Promise<void> | undefined;

  async function begin(context: TestContext): Promise<void> {
    if (leftOver) await leftOver;
    const other = running.at(-1);
    // The hooks cannot tell overlapping tests apart, so none of them gets a container.
    const overlapped = !!other && !context.fullName?.startsWith(`${other.context.fullName} > `);
    if (overlapped) {
      other.overlapped = true;
      other.restoreDefault();
      other.restoreDefault = pushDefault(undefined);
    }
    const from = () => (typeof parent === 'function' ? parent() : parent);
    const child = overlapped ? undefined : createTestChild(from(), childOptions);
    const test = { context, child, restoreDefault: pushDefault(child), overlapped };
    running.push(test);

    // Vitest leaves out afterEach once another has failed, and node:test if the test skips itself.
    if (context.onTestFinished) context.onTestFinished(() => end(test));
    else {
      context.signal?.addEventListener(
        'abort',
        () => void (leftOver = end(test).catch(logFailure)),
      );
    }
    if (child) await startTestChild(child, childOptions);
  }

  async function end(test: Running | undefined): Promise<void> {
    if (!test || !running.includes(test)) return;
    running.splice(running.indexOf(test), 1);
    test.restoreDefault();
    if (test.child) reviewTestChild(test.child, childOptions);
    await test.child?.dispose();
  }

  // Jest takes a declared parameter for a `done` callback, and Vitest for a list of fixtures.
  /* eslint-disable prefer-rest-params */
  beforeEach(function () {
    return begin((arguments[0] as TestContext | undefined) ?? {});
  });
  afterEach(function () {
    return end(running.find(({ context }) => context === arguments[0]) ?? running.at(-1));
  });
  /* eslint-enable prefer-rest-params */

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

function logFailure(error: unknown): void {
  printError("A test's container failed to dispose:", error);
}
