// Keeps the default container right, in whatever order tests end.
import { CONTAINER, setDefaultContainer, use, type Container } from 'unthread/core';

const stack: { readonly container: Container | undefined }[] = [];
let original: Container | undefined;

/**
 * Makes `container` the default until the function that it returns is called. Runners differ in the
 * order of their `afterEach` hooks, so those calls may come in any order.
 */
export function pushDefault(container: Container | undefined): () => void {
  if (!stack.length) original = currentDefault();
  const entry = { container };
  stack.push(entry);
  setDefaultContainer(container);
  return () => {
    stack.splice(stack.indexOf(entry), 1);
    setDefaultContainer(stack.length ? stack.at(-1)!.container : original);
  };
}

function currentDefault(): Container | undefined {
  try {
    return use(CONTAINER);
  } catch {
    return undefined;
  }
}
