// All the app's files that could be read, and the code behind each function that they have made.
import { append } from '../../../shared/collections.js';
import type { Engine, Origin, Scopes } from '../../places/engine.js';
import { withoutProbe } from '../load/probe-text.js';
import type { Probes } from '../load/probes.js';
import { File, isClass, mayChange, type Code } from './file.js';

export class AppCode {
  readonly files: File[] = [];
  /** Why a file could not be read, by its path. */
  readonly unread = new Map<string, string>();
  /** The names of the properties, and of the top-level variables, whose value may change as the app runs. */
  readonly changing = { members: new Set<string>(), variables: new Set<string>() };
  readonly #byText = new Map<string, Code[]>();

  constructor(
    { found, preloaded }: Probes,
    private readonly engine: Engine,
  ) {
    // A file has two probes if a loader has compiled it again after the first was added.
    const origins = found.flatMap((probe) => engine.originOf(probe) ?? []);
    for (const origin of new Map(origins.map((each) => [each.script, each])).values()) {
      this.#read(origin);
    }
    const read = new Set(this.files.map(({ origin }) => origin.path));
    for (const script of engine.scripts) {
      if (preloaded.has(script) || read.has(script.path) || this.unread.has(script.path)) continue;
      const source = engine.sourceOf(script);
      const hasProbe = withoutProbe(source) !== source;
      this.unread.set(
        script.path,
        hasProbe
          ? 'It did not run to its end.'
          : 'It was loaded in a way that the command cannot follow.',
      );
    }
  }

  /** Its text usually tells. Asking the engine is exact, but takes longer. */
  codeOf(fn: object): Code | undefined {
    const candidates = this.#byText.get(Function.prototype.toString.call(fn)) ?? [];
    if (candidates.length < 2) return candidates[0];
    const origin = this.engine.originOf(fn);
    return origin && candidates.find((code) => contains(code, origin));
  }

  /** The variables around a function, innermost first. */
  scopesOf(fn: object): Scopes {
    return this.engine.originOf(fn)?.scopes() ?? [];
  }

  #read(origin: Origin): void {
    let file: File;
    try {
      file = new File(origin, withoutProbe(this.engine.sourceOf(origin.script)));
    } catch (error) {
      this.unread.set(origin.path, `It could not be parsed: ${(error as Error).message}.`);
      return;
    }
    this.files.push(file);
    for (const name of file.assignedMembers) this.changing.members.add(name);
    for (const { name } of file.top.variables.filter(mayChange)) this.changing.variables.add(name);
    for (const code of file.code.values()) {
      const { start, node } = code;
      const text = file.text.slice(start.start, node.end);
      append(this.#byText, isClass(node) ? text : text.replace(/^static\s+/, ''), code);
    }
  }
}

function contains({ file, start, node }: Code, origin: Origin): boolean {
  if (file.origin.script !== origin.script) return false;
  const offset = file.offsetOf(origin);
  return offset >= start.start && offset < node.end;
}
