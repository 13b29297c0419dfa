// How any entry point keeps secrets out of what it prints. Only the settings learn of secrets, so
// they supply the means, and an app without them carries none of that code.

export const MASK = '********';

export interface KnownSecrets {
  /** The settings that are declared secret. */
  readonly tokens: Set<unknown>;
  add(secret: string): void;
  /** The text with {@link MASK} in place of each secret. */
  mask(text: string): string;
  /**
   * The value as the console would show it, masked, or `undefined` if it shows no secret. A record
   * that an earlier release made lacks this.
   */
  maskedView?(value: unknown): string | undefined;
  /**
   * Keeps secrets out of an error that unthread made: its message and stack, and all that is printed
   * with it, such as `cause` and `errors`. Call it again after adding a member.
   */
  guard(error: Error): void;
}

const KEY = Symbol.for('unthread.secrets');
const host = globalThis as { [KEY]?: KnownSecrets };

/** One record for every copy of the package in the process, if a secret has been declared. */
export function knownSecrets(): KnownSecrets | undefined {
  return host[KEY];
}

/** The same record, which `create` makes the first time. */
export function ensureKnownSecrets(create: () => KnownSecrets): KnownSecrets {
  return (host[KEY] ??= create());
}

export function withoutSecrets(text: string): string {
  return knownSecrets()?.mask(text) ?? text;
}
