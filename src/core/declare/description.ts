// The JSON form of a linked graph. Tools store it, so it may only gain members.
import type { ErrorCode } from '../errors/unthread-error.js';

/** A linked graph as JSON data. It holds names only, never a bound value. */
export interface GraphDescription {
  /** The modules, imports before their importers. */
  modules: ModuleDescription[];
  /** One entry for each binding. A node's `id` is its index here. */
  nodes: NodeDescription[];
  /** The wiring faults. */
  problems: ProblemDescription[];
  /** Wiring that is legal but likely a mistake. Under `strict` these are faults, except the advice. */
  warnings: ProblemDescription[];
}

/** A module in a {@link GraphDescription}. */
export interface ModuleDescription {
  /** Its name, with `#2`, `#3` and so on added where modules share one. */
  name: string;
  /** The names of the modules that it imports. */
  imports: string[];
  /** Present for a branch of a `choose`: the name of the selector, and the branch's key. */
  chosenBy?: { selector: string; key: string };
}

/** A binding in a {@link GraphDescription}. */
export interface NodeDescription {
  /** Its index in `nodes`. */
  id: number;
  /** Equal for the bindings of one token, whereas different tokens may share a name. */
  token: number;
  /** The name of its token. */
  name: string;
  /**
   * Where the value comes from. `input` is bound by the root or by `with`, `argument` by a call of
   * a `factory`, and `parent` by the tsyringe parent. `fault` stands for what could not be linked.
   */
  kind:
    | 'class'
    | 'factory'
    | 'value'
    | 'input'
    | 'default'
    | 'alias'
    | 'wrap'
    | 'perScope'
    | 'argument'
    | 'parent'
    | 'fault';
  /** How long the value lives. Bound values are `constant`. */
  lifetime: 'transient' | 'singleton' | 'resolution' | 'scoped' | 'constant';
  /** The class that is constructed, or whose one instance an alias made with `useClass` gives. */
  className: string | null;
  /** The name of the module that provides it. */
  module: string | null;
  /** `false` if only its own module can see it. */
  exported: boolean;
  /** Whether it has `useAsyncFactory` or `onStart`. */
  async: boolean;
  /** Present for a singleton that no child's override rebuilds. */
  shared?: true;
  /** Present if its provider has a key. */
  key?: string;
  /** Present for an `override`: the modules whose providers it has replaced. Those have no node. */
  overrides?: string[];
  /** What it needs. `runtime` edges appear once a constructor or factory has asked for them. */
  dependencies: {
    id: number;
    kind: 'direct' | 'all' | 'lazy' | 'factory' | 'runtime';
    /** Present for an edge from `keyed` or `current`, or from a branch of `choose` to its selector. */
    via?: 'keyed' | 'current' | 'choose';
    /** Present for an edge from named `deps`: its key there. */
    name?: string;
  }[];
}

/** A wiring fault in a {@link GraphDescription}. */
export interface ProblemDescription {
  /** The error's code. */
  code: ErrorCode;
  /** The error's whole message. */
  message: string;
  /** Token names from the root to the fault. */
  path: string[];
  /** The module in which the fault lies. */
  module: string | null;
  /** The id of the node at fault, where there is one. */
  node: number | null;
  /** Present for a warning that `strict` prints, and does not count as a fault. */
  advice?: true;
}
