// Joins React to a container: a provider, two hooks, and a child container for a part of the tree.
import {
  createContext,
  useContext,
  useEffect,
  useMemo,
  useState,
  useSyncExternalStore,
  type ReactNode,
} from 'react';
import type { Container, InjectionToken, Live, Module } from 'unthread/core';

const Context = createContext<Container | undefined>(undefined);

export function ContainerProvider(props: { container: Container; children: ReactNode }) {
  return <Context.Provider value={props.container}>{props.children}</Context.Provider>;
}

function useContainer(): Container {
  const container = useContext(Context);
  if (!container) throw new Error('This component needs a <ContainerProvider> above it.');
  return container;
}

export function useService<T>(token: InjectionToken<T>): T {
  const container = useContainer();
  return useMemo(() => container.resolve(token), [container, token]);
}

export function useLive<T>(value: Live<T>): T {
  return useSyncExternalStore(value.subscribe, value.get, value.get);
}

/** Adds a module's services for as long as it is mounted. It shows nothing until they have started. */
export function ChildContainer({ module, children }: { module: Module; children: ReactNode }) {
  const parent = useContainer();
  const [started, setStarted] = useState<{ child: Container; module: Module }>();
  const [failure, setFailure] = useState<{ error: unknown }>();

  useEffect(() => {
    const child = parent.createChildContainer({ modules: [module] });
    let isMounted = true;
    child.start().then(
      () => isMounted && setStarted({ child, module }),
      (error: unknown) => isMounted && setFailure({ error }),
    );
    return () => {
      isMounted = false;
      setStarted(undefined);
      child.dispose().catch(reportError);
    };
  }, [parent, module]);

  if (failure) throw failure.error;
  if (started?.module !== module) return null;
  return <ContainerProvider container={started.child}>{children}</ContainerProvider>;
}
