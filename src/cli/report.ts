// All that the command learns of an app, as data that can pass between processes.
import type { GraphDescription, ProblemDescription } from 'unthread/core';

/** A place in the user's own source. `file` is relative to the working folder, and numbers begin at 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A fault or a warning. Some codes are known only to the command. */
export interface Entry extends Omit<ProblemDescription, 'code'> {
  readonly code: string;
  readonly location: Location | null;
}

/** A function that asks for a token at run time. */
export interface Reader {
  readonly token: string;
  /** The variable that holds the token, if that is known. */
  readonly variable: string | undefined;
  /** The `token` of its nodes in the graph, if it has any. */
  readonly tokenId: number | undefined;
  /** The functions that lead to the call, ending with the one that makes it. */
  readonly chain: readonly string[];
  readonly location: Location;
}

/** What `--calls` has looked at. */
export interface Calls {
  readonly checked: number;
  readonly unchecked: readonly Location[];
  /** The app's files whose calls could not be read. */
  readonly unread: readonly { readonly file: string; readonly reason: string }[];
  readonly readers: readonly Reader[];
}

export interface Report {
  readonly graph: GraphDescription;
  /** Those of the graph, and then those that only the command finds. */
  readonly problems: readonly Entry[];
  readonly warnings: readonly Entry[];
  /** By the `token` of a node: the names of the variables that hold it. Only `why` asks for these. */
  readonly variables: Readonly<Record<number, readonly string[]>>;
  readonly calls?: Calls;
}

export function compareLocations(a: Location, b: Location): number {
  return a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1;
}
