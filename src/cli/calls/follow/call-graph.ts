// Builds the call graph, by following each function that is called or made.
import type { AnyNode } from 'acorn';
import { remember } from '../../../shared/collections.js';
import type { AppCode } from '../read/app-code.js';
import type { Copies } from '../read/copies.js';
import { isClass, type Code, type File } from '../read/file.js';
import { propertyOf } from '../read/live-objects.js';
import { call, unknownArguments } from './calls.js';
import { construct } from './classes.js';
import { evaluate } from './expressions.js';
import { assignEach } from './members.js';
import { DATA, FIXED, NOTHING, oneOf, UNCALLED } from './model.js';
import type { Binds, Call, Closure, Follower, Frame, Run, Value, Variables } from './model.js';
import { Runs } from './runs.js';
import { execute, returnFrom } from './statements.js';

/** Beyond this depth a call is followed afterwards, without its result, so that the stack stays short. */
const DEEPEST = 40;

interface Knowledge {
  provided(dependency: unknown): Value;
  isOurs(dependency: unknown): boolean;
}

export class CallGraph implements Follower {
  readonly binds: Binds = {
    tokens: new Set(),
    handedOn: new Set(),
    offered: new Set(),
    unknown: new Set(),
  };
  readonly #runs = new Runs();
  readonly #closures = new Map<unknown, Closure | null>();
  readonly #postponed: (() => void)[] = [];
  readonly #defined: { closure: Closure; run: Run }[] = [];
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
  isOurs = (dependency: unknown): boolean => this.knowledge.isOurs(dependency);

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
        const { closure, run } = this.#defined[next++]!;
        const { code } = closure;
        // One at the top level, or a method, is followed as the live function that it has become.
        const hasLiveTwin =
          !run.code || code.start.type === 'MethodDefinition' || isClass(code.node);
        if (closure.isCalled || (hasLiveTwin && this.#runs.has(code))) continue;
        const callee = this.runOf(closure, UNCALLED, unknownArguments(UNCALLED));
        run.calls.push({ run: callee, when: 'later', guard: { why: 'unreached', asked: [] } });
      }
    }
    this.#defined.length = 0;
  }

  define(code: Code, frame: Frame): Closure {
    const closure: Closure = {
      kind: 'closure',
      code,
      around: frame,
      callback: frame.run.callback ?? code,
    };
    this.#defined.push({ closure, run: frame.run });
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
    const found = this.#runs.find(closure, self, args);
    if (found.run) return found.run;

    const run = newRun(nameOf(closure, self), code, found.self);
    run.callback = found.args.find((each) => each.kind === 'closure')?.callback;
    found.keep(run);
    const follow = () => this.#follow(closure, found.args, run);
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
}

function newRun(name: string | undefined, code: Code | undefined, self: Value): Run {
  return { name, code, self, calls: [], reads: [], blindCalls: new Set(), result: DATA };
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
