// How the command finds the default entry point, of any copy of the package, if the app has loaded it.

interface DefaultEntry {
  describeModules?: (modules: never) => unknown;
}

const host = globalThis as { [key: symbol]: DefaultEntry | undefined };

export const defaultEntry = (host[Symbol.for('unthread.defaultEntry')] ??= {});
