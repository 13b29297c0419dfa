// Finds a module of Node without an import, which would keep the package from loading elsewhere.

/** The module, or `undefined` in a runtime that lacks it. */
export function builtIn<Module>(id: `node:${string}`): Partial<Module> | undefined {
  const host = (globalThis as { process?: { getBuiltinModule?(id: string): unknown } }).process;
  // Node before 20.16 has no getBuiltinModule.
  const self = (typeof module === 'object' ? module : {}) as { require?(id: string): unknown };
  return (host?.getBuiltinModule?.(id) ?? (host && self.require?.(id))) as Module | undefined;
}
