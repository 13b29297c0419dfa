// Builds the call graph. Each function is followed once for each set of arguments that can be told apart.
import type { AnyNode } from 'acorn';
import { isObject, remember } from '../../../shared/collections.js';
import type { AppCode } from '../read/app-code.js';
import type { Copies } from '../read/copies.js';
import { isClass, type Code, type File } from '../read/file.js';
import { propertyOf } from '../read/live-objects.js';
import { call, unknownArguments } from './calls.js';
import { construct } from './classes.js';
import { evaluate } from './expressions.js';
import { assignEach } from './members.js';
import { DATA, FIXED, NOTHING, oneOf, UNCALLED } from './model.js';
import type {
  Binds,
  Call,
  Closure,
  Follower,
  Frame,
  Guard,
  Run,
  Value,
  Variables,
} from './model.js';
import { execute, returnFrom } from './statements.js';

/** Beyond this depth a call is followed afterwards, without its result, so that the stack stays short. */
const DEEPEST = 40;
/** How often one function is followed before its arguments count as unknown. This keeps the work linear. */
const MOST_RUNS = { withTokens: 5000, others: 20 };

interface Knowledge {
  provided(dependency: unknown): Value;
  isDeclared(token: unknown): boolean;
}

export class CallGraph implements Follower {
  readonly binds: Binds = { tokens: new Set(), handedOn: new Set(), unknownOn: new Set() };
  readonly #runs = new Map<Code, Map<string, Run>>();
  readonly #closures = new Map<unknown, Closure | null>();
  readonly #ids = new Map<unknown, number>();
  readonly #postponed: (() => void)[] = [];
  readonly #defined: { closure: Closure; run: Run; guard: Guard | undefined }[] = [];
  #depth = 0;

  constructor(
    readonly app: AppCode,
    readonly copies: Copies,
    private readonly knowledge: Knowledge,
  ) {}

  evaluate = (node: AnyNode, frame: Frame): Value => evaluate(node, frame);
  execute = (node: AnyNode, frame: Frame): void => execute(node, frame);
  call = (given: Call, frame: Frame): Value => call(given, frame);
  provided = (dependency: unknown): Value => this.knowledge.provided(dependency);
  isDeclared = (token: unknown): boolean => this.knowledge.isDeclared(token);

  /** A run that stands for no function, such as a file's top level. `follow` fills it in. */
  start(file: File, follow: (frame: Frame) => void): Run {
    const run = newRun(undefined, undefined, NOTHING);
    follow(this.#frameOf(run, { file, self: NOTHING }));
    return run;
  }

  /** Follows what was postponed, and the functions that were made but never called. */
  finish(): void {
    for (let next = 0; this.#postponed.length || next < this.#defined.length;) {
      if (this.#postponed.length) this.#postponed.pop()!();
      else {
        const { closure, run, guard } = this.#defined[next++]!;
        const { code } = closure;
        // One at the top level, or a method, is followed as the live function that it has become.
        const hasLiveTwin =
          !run.code || code.start.type === 'MethodDefinition' || isClass(code.node);
        if (closure.isCalled || (hasLiveTwin && this.#runs.has(code))) continue;
        const callee = this.runOf(closure, UNCALLED, unknownArguments(UNCALLED));
        run.calls.push({ run: callee, when: 'later', guard });
      }
    }
    this.#defined.length = 0;
  }

  define(code: Code, frame: Frame): Closure {
    const closure: Closure = { kind: 'closure', code, around: frame };
    this.#defined.push({ closure, run: frame.run, guard: frame.guard });
    return closure;
  }

  closureOf(value: Value): Closure | undefined {
    if (value.kind === 'closure') return value;
    if (value.kind !== 'live' || typeof value.value !== 'function') return undefined;
    const fn = value.value;
    const closure = remember(this.#closures, fn, (): Closure | null => {
      const code = this.app.codeOf(fn);
      if (!code) return null;
      let scopes: ReturnType<AppCode['scopesOf']> | undefined;
      const liveScopes = () => (scopes ??= this.app.scopesOf(fn));
      return {
        kind: 'closure',
        code,
        around: { file: code.file, self: FIXED, liveScopes },
        live: fn,
      };
    });
    return closure ?? undefined;
  }

  runOf(closure: Closure, self: Value, args: readonly Value[]): Run {
    const { code } = closure;
    closure.isCalled = true;
    if (code.node.type === 'ArrowFunctionExpression') self = closure.around.self;
    const runs = remember(this.#runs, code, () => new Map<string, Run>());
    let key = [closure, self, ...args].map((each) => this.#keyOf(each)).join();
    const most = [self, ...args].some(isTelling) ? MOST_RUNS.withTokens : MOST_RUNS.others;
    if (!runs.has(key) && runs.size >= most) {
      // What it is given is then only known to be fixed or not, and callbacks are followed by themselves.
      const vague = (each: Value) => (each.kind === 'data' || each === NOTHING ? each : FIXED);
      [self, args] = [vague(self), args.map(vague)];
      const around = runs.size < 2 * MOST_RUNS.withTokens ? closure : NOTHING;
      key = [around, self, ...args].map((each) => this.#keyOf(each)).join();
    }
    const known = runs.get(key);
    if (known) return known;

    const run = newRun(nameOf(closure, self), code, self);
    runs.set(key, run);
    const follow = () => this.#follow(closure, args, run);
    if (this.#depth < DEEPEST) follow();
    else this.#postponed.push(follow);
    return run;
  }

  #follow(closure: Closure, args: readonly Value[], run: Run): void {
    const { node } = closure.code;
    const frame = this.#frameOf(run, closure.around);
    const beyond = args.length >= 8 && args.at(-1)!.kind === 'data' ? args.at(-1)! : NOTHING;
    this.#depth++;
    if (isClass(node)) construct(closure, args, beyond, frame);
    else {
      assignEach(node.params, args, beyond, frame);
      if (node.body.type === 'BlockStatement') execute(node.body, frame);
      else returnFrom(frame, node.body);
    }
    this.#depth--;
    run.result = oneOf(frame.results);
  }

  #frameOf(run: Run, outer: Variables): Frame {
    const { file } = outer;
    const state = { values: new Map(), results: [], guard: undefined, isAwaited: false };
    return { follower: this, file, outer, run, self: run.self, ...state };
  }

  #keyOf(value: Value): string {
    const idOf = (thing: unknown) => remember(this.#ids, thing, () => this.#ids.size);
    if (value.kind === 'fixed') return `?${idOf(value.asked)}`;
    if (value.kind !== 'live') return `${idOf(value)}`;
    return `=${idOf(value.value)}@${isTokenLike(value.value) ? idOf(value.namedAt?.node) : ''}`;
  }
}

function newRun(name: string | undefined, code: Code | undefined, self: Value): Run {
  return { name, code, self, calls: [], reads: [], blindCalls: new Set(), result: DATA };
}

const isTokenLike = (value: unknown) =>
  isObject(value) || typeof value === 'symbol' || typeof value === 'string';

/** Whether it is a token, a modifier or a provider's instance, which are worth many runs of one function. */
function isTelling(value: Value): boolean {
  if (value.kind === 'object') return !!value.provider;
  if (value.kind !== 'live') return false;
  const { value: held } = value;
  return (
    typeof held === 'symbol' || typeof held === 'function' || !!propertyOf(held, 'query').value
  );
}

/** `Planner.plan`, `new Planner` or `pick`. */
function nameOf({ code, live }: Closure, self: Value): string | undefined {
  const liveName = (fn: unknown) => {
    const { value } = propertyOf(fn, 'name');
    return typeof value === 'string' && value ? value : undefined;
  };
  const name = liveName(live) ?? code.name;
  if (isClass(code.node)) return name && `new ${name}`;
  const isMember =
    self.kind === 'object' && (code.start.type === 'MethodDefinition' || code.isField);
  const owner = isMember && liveName(self.type);
  return owner && name ? `${owner}.${name}` : name;
}
