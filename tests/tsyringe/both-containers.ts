import { createContainer } from 'unthread';
import { container as globalContainer, type DependencyContainer } from 'tsyringe';

export type App = (container: DependencyContainer) => unknown;

/** What `app` returns on tsyringe's global container, and after the swap for `createContainer()`. */
export async function onBoth(app: App) {
  globalContainer.reset();
  const tsyringe = await app(globalContainer);
  globalContainer.reset();
  const unthread = await app(createContainer());
  return { tsyringe, unthread };
}

/** The result of `action`, or else the code of its error. tsyringe's errors have none. */
export function attempt(action: () => unknown) {
  try {
    return action();
  } catch (error) {
    return error.code ?? 'throws';
  }
}

export const isShared = (container, token) => container.resolve(token) === container.resolve(token);
