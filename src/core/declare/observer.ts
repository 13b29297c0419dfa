// The seam through which the `unthread` command learns where things are declared. Apps set nothing here.
import { processWide } from './process-wide.js';

interface Observer {
  /** Is called with each new token, provider, module and decorated class, while the user's line is on the stack. */
  onDeclared: ((thing: unknown) => void) | undefined;
}

const observer = processWide<Observer>('observer', { onDeclared: undefined });

export function declared<T>(thing: T): T {
  observer.onDeclared?.(thing);
  return thing;
}
