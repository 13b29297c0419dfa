import { Lifecycle, provide } from 'unthread';

export const ONCE = { lifecycle: Lifecycle.Singleton };
export const PER_SCOPE = { lifecycle: Lifecycle.ContainerScoped };

export const value = (token, useValue) => provide(token, { useValue });

/** A provider whose value is `{ name, deps }`. */
export const holder = (name, deps = [], options = {}) =>
  provide(name, { useFactory: (...deps) => ({ name, deps }), deps, ...options });

/** A {@link holder} that adds its name to `closed` when it is disposed. */
export const closable = (closed, name, deps = [], options = {}) =>
  provide(name, {
    useFactory: (...deps) => ({ name, deps, dispose: () => void closed.push(name) }),
    deps,
    ...ONCE,
    ...options,
  });

export function gate() {
  let open, fail;
  const passed = new Promise((resolve, reject) => ([open, fail] = [resolve, reject]));
  return { passed, open, fail };
}

/** Lets all that is ready to run do so. */
export const turn = () => new Promise((resolve) => setImmediate(resolve));

/** A singleton {@link holder} with all four hooks, each of which adds a line to `log`. */
export const service = (log, name, deps = [], options = {}) => {
  const note = (phase) => async () => void log.push(`${phase} ${name}`);
  const hooks = { onStart: note('start'), onReady: note('ready'), onStop: note('stop') };
  return holder(name, deps, { ...ONCE, ...hooks, onDispose: note('dispose'), ...options });
};
