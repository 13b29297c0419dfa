// Decides which calls of a function share one run. This is what keeps the work linear in the app's size.
import { remember } from '../../../shared/collections.js';
import { isClass, type Code } from '../read/file.js';
import { propertyOf } from '../read/live-objects.js';
import { FIXED, NOTHING, type Closure, type Run, type Value } from './model.js';

/** How often one function is followed before its arguments count as unknown. */
const MOST = { withTokens: 5000, others: 20 };

interface Found {
  /** The run that has been made for such a call already. */
  readonly run: Run | undefined;
  /** What a new run is to be followed with. */
  readonly self: Value;
  readonly args: readonly Value[];
  keep(run: Run): void;
}

export class Runs {
  readonly #byCode = new Map<Code, Map<string, Run>>();
  readonly #ids = new Map<unknown, number>();
  readonly #withCallbacks = new Set<string>();
  readonly #isWrapper = new Map<Code, boolean>();

  has(code: Code): boolean {
    return this.#byCode.has(code);
  }

  find(closure: Closure, self: Value, args: readonly Value[]): Found {
    const { code } = closure;
    const { node } = code;
    if (!isClass(node) && node.params.at(-1)?.type !== 'RestElement') {
      args = args.slice(0, node.params.length);
    }
    const runs = remember(this.#byCode, code, () => new Map<string, Run>());
    let key = this.#keyOfCall(closure, self, args);
    if (!runs.has(key) && runs.size >= MOST.others) {
      const isWrapper = remember(this.#isWrapper, code, () =>
        [...runs.values()].some(readsArgument),
      );
      const isWorthIt =
        isWrapper || [self, ...args].some(isTelling) || this.#hasNewCallback(code, args);
      if (runs.size >= MOST.withTokens || !isWorthIt) {
        // A callback that is lost here is still followed, from the function that made it.
        [self, args] = [vague(self), args.map(vague)];
        key = this.#keyOfCall(runs.size < 2 * MOST.withTokens ? closure : NOTHING, self, args);
      }
    }
    return { run: runs.get(key), self, args, keep: (run) => runs.set(key, run) };
  }

  /** A helper such as `retry` is followed at least once for each callback that the app writes. */
  #hasNewCallback(code: Code, args: readonly Value[]): boolean {
    const callbacks = args.filter((each) => each.kind === 'closure');
    const key = [code, ...callbacks.flatMap((each) => [each.code, each.callback])]
      .map((each) => this.#idOf(each))
      .join();
    return callbacks.length > 0 && !this.#withCallbacks.has(key) && !!this.#withCallbacks.add(key);
  }

  #keyOfCall(callee: Value, self: Value, args: readonly Value[]): string {
    let key = `${this.#idOf(callee)} ${this.#idOf(self.kind === 'live' ? self.value : self)}`;
    for (const each of args) key += ` ${this.#keyOf(each)}`;
    return key;
  }

  #keyOf(value: Value): string {
    if (value.kind === 'fixed') return `?${this.#idOf(value.asked)}`;
    if (value.kind === 'live') {
      // No condition is evaluated, so one number is as good as another.
      if (typeof value.value === 'number' || typeof value.value === 'boolean') return '#';
      return `=${this.#idOf(value.value)}@${this.#idOf(value.namedAt?.node)}`;
    }
    if (value.kind !== 'object' || value.type || ![...value.members.values()].every(isFlat)) {
      return `${this.#idOf(value)}`;
    }
    // Plain objects with the same members are alike.
    const members = Array.from(
      value.members,
      ([name, each]) => `${this.#idOf(name)}:${this.#keyOf(each)}`,
    );
    return `{${members.join()}${value.isOpen ? '…' : ''}}`;
  }

  #idOf(thing: unknown): number {
    let id = this.#ids.get(thing);
    if (id === undefined) this.#ids.set(thing, (id = this.#ids.size));
    return id;
  }
}

const isFlat = ({ kind }: Value) => kind === 'data' || kind === 'fixed' || kind === 'live';

const vague = (value: Value) => (value.kind === 'data' || value === NOTHING ? value : FIXED);

/** Whether it asks for a token that it was given, itself or through one more function. */
function readsArgument(run: Run): boolean {
  return [run, ...run.calls.map((call) => call.run)].some(({ reads }) =>
    reads.some(({ dependency }) => dependency.kind === 'live' && dependency.namedAt),
  );
}

/** Whether it is a token, a modifier or a provider's instance, which are worth many runs of one function. */
function isTelling(value: Value): boolean {
  if (value.kind === 'object') return !!value.provider;
  if (value.kind !== 'live') return false;
  const { value: held } = value;
  return (
    typeof held === 'symbol' || typeof held === 'function' || !!propertyOf(held, 'query').value
  );
}
