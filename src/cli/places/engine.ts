// Asks the JavaScript engine for the code that it has run. That is the same whichever loader made it.
import type { Runtime, Session } from 'node:inspector';
import { ownFile } from './own-files.js';

/** One of the app's own files, as the engine was given it. */
export interface Script {
  readonly id: string;
  readonly path: string;
  readonly isModule: boolean;
  readonly sourceMapUrl: string | undefined;
}

/** A position in a {@link Script}. Numbers begin at 0. */
export interface Position {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

export type Scopes = readonly Readonly<Record<string, unknown>>[];

/** What the engine knows of a function or class. */
export interface Origin extends Position {
  readonly script: Script;
  /** The variables around it, innermost first. */
  readonly scopes: () => Scopes;
}

/** The global through which values pass to the inspector and back. */
const SLOT = '__unthreadInspected';

export class Engine {
  readonly #byId = new Map<string, Script>();
  readonly #byPath = new Map<string, Script>();
  readonly #slot: { value?: unknown } = {};
  #session: Session | undefined;

  /** The app's own scripts, in the order in which they were compiled. */
  get scripts(): Script[] {
    this.#connect();
    return [...this.#byId.values()];
  }

  /** The last one for that file, since a loader may first compile a stub under the same name. */
  scriptAt(path: string): Script | undefined {
    this.#connect();
    return this.#byPath.get(path);
  }

  sourceOf({ id }: Script): string {
    return this.#ask<{ scriptSource: string }>('Debugger.getScriptSource', { scriptId: id })
      .scriptSource;
  }

  /** Where a function was written, if that is in the app's own files. */
  originOf(fn: object): Origin | undefined {
    this.#connect();
    this.#slot.value = fn;
    const { result } = this.#ask<Runtime.EvaluateReturnType>('Runtime.evaluate', {
      expression: `${SLOT}.value`,
    });
    const { internalProperties = [] } = this.#ask<Runtime.GetPropertiesReturnType>(
      'Runtime.getProperties',
      { objectId: result.objectId, ownProperties: true },
    );
    const internal = (key: string) => internalProperties.find(({ name }) => name === key)?.value;
    const at = internal('[[FunctionLocation]]')?.value as
      { scriptId: string; lineNumber: number; columnNumber: number } | undefined;
    const script = at && this.#byId.get(at.scriptId);
    if (!script) return undefined;
    let scopes: Scopes | undefined;
    return {
      script,
      path: script.path,
      line: at.lineNumber,
      column: at.columnNumber,
      scopes: () => (scopes ??= this.#scopesIn(internal('[[Scopes]]'))),
    };
  }

  #scopesIn(remote: Runtime.RemoteObject | undefined): Scopes {
    if (!remote) return [];
    const functionDeclaration = `function () { ${SLOT}.value = this; }`;
    this.#ask('Runtime.callFunctionOn', { objectId: remote.objectId, functionDeclaration });
    const list = this.#slot.value as ArrayLike<{ object: Scopes[number] }>;
    // The last one is the global object.
    return Array.from(list, ({ object }) => object).slice(0, -1);
  }

  /** The session is within this process, and opens no port. It is begun only when something needs it. */
  #connect(): void {
    if (this.#session) return;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- some builds of Node lack it
    const inspector = require('node:inspector') as { Session: typeof Session };
    const session = new inspector.Session();
    session.connect();
    this.#session = session;
    Object.defineProperty(globalThis, SLOT, { value: this.#slot });
    session.on('Debugger.scriptParsed', ({ params }) => {
      const path = ownFile(params.url);
      if (!path) return;
      const { scriptId: id, isModule = false, sourceMapURL } = params;
      const script = { id, path, isModule, sourceMapUrl: sourceMapURL || undefined };
      this.#byId.set(id, script);
      if (Number(this.#byPath.get(path)?.id ?? 0) < Number(id)) this.#byPath.set(path, script);
    });
    this.#ask('Debugger.enable');
    this.#ask('Debugger.setSkipAllPauses', { skip: true });
  }

  /** A session on the same thread answers at once. */
  #ask<Answer>(method: string, params?: object): Answer {
    let outcome!: { error: Error | null; answer: unknown };
    this.#session!.post(method, params, (error, answer) => (outcome = { error, answer }));
    if (outcome.error) throw outcome.error;
    return outcome.answer as Answer;
  }
}
