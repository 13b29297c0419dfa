// The one error that lists every fault of a container.
import type { GraphDescription } from '../declare/description.js';
import { UnthreadError } from '../errors/unthread-error.js';

const SHOWN = 20;

/** All the wiring faults of a container, found before anything was constructed. */
export class WiringError extends UnthreadError {
  /** One error for each fault. */
  readonly problems: readonly UnthreadError[];
  readonly #describe: () => GraphDescription;

  /** Only unthread makes these. */
  constructor(problems: readonly UnthreadError[], describe: () => GraphDescription) {
    const { length } = problems;
    const lines = problems.slice(0, SHOWN).map(({ code, message }) => `[${code}] ${message}`);
    if (length > SHOWN) lines.push(`The other ${length - SHOWN} are in this error's problems.`);
    super(
      'INVALID_WIRING',
      [`The wiring has ${length} fault${length > 1 ? 's' : ''}.`, ...lines].join('\n\n'),
    );
    this.problems = problems;
    this.#describe = describe;
    Object.assign(this, { name: 'WiringError', path: problems[0]?.path ?? [] });
    // Node prints enumerable members of an uncaught error, and the message has said it all.
    Object.defineProperty(this, 'problems', { enumerable: false });
  }

  /** The graph that could not be linked, with its faults marked. */
  describe(): GraphDescription {
    return this.#describe();
  }
}
