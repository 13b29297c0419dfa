// Running what may throw, where a failure only means that there is no answer.

/** What `look` gives, or `undefined` if it throws. */
export function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
