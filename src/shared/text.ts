// Small pieces of wording that every entry point needs in its messages.

/** Joins names for a message, and keeps the list short. */
export function listOf(names: Iterable<string>): string {
  const all = [...new Set(names)];
  return all.slice(0, 5).join(', ') + (all.length > 5 ? ` and ${all.length - 5} more` : '');
}

/** The text of whatever was thrown, which need not be an `Error` nor even printable. */
export function messageOf(thrown: unknown): string {
  try {
    return String((thrown as Error | undefined)?.message ?? thrown);
  } catch {
    return typeof thrown;
  }
}
