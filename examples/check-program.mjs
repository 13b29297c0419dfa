// For `unthread check`: runs the recipe that PROGRAM names, and exports the first container that it used.
import { pathToFileURL } from 'node:url';
import { createContainer } from 'unthread/core';

const prototype = Object.getPrototypeOf(createContainer());
const used = [];

for (const name of ['bind', 'start', 'resolve', 'run', 'createScope', 'createChildContainer']) {
  const method = prototype[name];
  prototype[name] = function (...args) {
    used.push(this);
    return method.apply(this, args);
  };
}

await import(pathToFileURL(process.env.PROGRAM).href);
export default used[0];
