// The error class of every entry point, and the codes of the core.
import { knownSecrets, withoutSecrets } from '../../shared/secrets.js';

/** The `code` of an error from the core. The errors page of the manual gives the remedy for each. */
export type ErrorCode =
  | 'ALREADY_LOADED'
  | 'AMBIGUOUS'
  | 'CAPTIVE'
  | 'CONSTRUCTION_FAILED'
  | 'CYCLE'
  | 'DISPOSED'
  | 'DISPOSE_FAILED'
  | 'GUESSED_LIFECYCLE'
  | 'GUESSED_PARAMETER'
  | 'HIDES_LIST'
  | 'INCOMPATIBLE_COPY'
  | 'INVALID_INPUT'
  | 'INVALID_WIRING'
  | 'LISTED_TWICE'
  | 'MISSING'
  | 'NEVER_STARTED'
  | 'NOT_STARTED'
  | 'NO_CONTEXT'
  | 'NO_LIFECYCLE'
  | 'PRIVATE'
  | 'RUN_FAILED'
  | 'SAME_NAME'
  | 'START_ABORTED'
  | 'START_TIMEOUT'
  | 'STOP_TIMEOUT'
  | 'TOO_DEEP'
  | 'UNKNOWN_PARAMETER'
  | 'UNLISTED';

/** What an error knows besides its code and summary. */
export interface ErrorDetails {
  /** Token names from the root to the fault. */
  readonly path?: readonly string[];
  /** The module in which the fault lies. */
  readonly module?: string;
  /** What to do about it. */
  readonly fix?: string;
  /** The original error. */
  readonly cause?: unknown;
}

/** Every error that unthread raises. Match on `code`, which is stable; messages may be reworded. */
export class UnthreadError<Code extends string = ErrorCode> extends Error {
  /** The kind of fault. */
  readonly code: Code;
  /** Token names from the root to the fault, in full even where the message shortens them. */
  readonly path: readonly string[];
  /** The module in which the fault lies, if any. */
  readonly module: string | undefined;

  constructor(code: Code, summary: string, details: ErrorDetails = {}) {
    super(
      withoutSecrets(render(summary, details)),
      'cause' in details ? { cause: details.cause } : undefined,
    );
    this.name = 'UnthreadError';
    this.code = code;
    this.path = details.path ?? [];
    this.module = details.module;
    knownSecrets()?.guard(this);
  }
}

function render(summary: string, { path = [], module, fix }: ErrorDetails): string {
  const steps =
    path.length > 12
      ? [...path.slice(0, 4), `(${path.length - 10} more)`, ...path.slice(-6)]
      : path;
  return [
    summary,
    steps.length && `Path: ${steps.join(' -> ')}`,
    module && `Module: ${module}`,
    fix && `Fix: ${fix}`,
  ]
    .filter(Boolean)
    .join('\n  ');
}
