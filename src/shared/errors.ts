// Handling whatever was thrown, for every entry point.

/** Its `code`, if it has one. What was thrown need not be an object. */
export function codeOf(thrown: unknown): unknown {
  return (thrown as { code?: unknown } | undefined)?.code;
}

/**
 * Awaits `work` and then disposes `owner`. If both fail, the caller gets the error of `work`, and
 * the other is written to the console after `alsoFailed`.
 */
export async function disposeAfter<Result>(
  owner: { dispose(): Promise<void> },
  work: () => Result,
  alsoFailed: string,
): Promise<Awaited<Result>> {
  let result: Awaited<Result>;
  try {
    result = await work();
  } catch (error) {
    await owner.dispose().catch((second: unknown) => console.error(alsoFailed, second));
    throw error;
  }
  await owner.dispose();
  return result;
}
