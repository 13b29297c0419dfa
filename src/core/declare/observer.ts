// The seam through which the `unthread` command watches an app being declared. Apps set nothing here.
import { processWide } from './process-wide.js';

/** The types of the graph belong to a later folder, so the command supplies them. */
export interface Observer<Graph = unknown, Node = unknown> {
  /** Is given each new token, provider, module, decorated class and table, while the user's line is on the stack. */
  onDeclared?(thing: unknown): void;
  /** Is given the graphs behind a description, and the linked node for each `id` in it. */
  onDescribed?(graphs: readonly Graph[], nodes: readonly Node[]): void;
}

export const observer = processWide<Observer>('observer', {});

export function declared<T>(thing: T): T {
  observer.onDeclared?.(thing);
  return thing;
}
