// Finds what a framework keeps under a symbol that it does not export.

/** The own symbol of `object` that has this description. */
export function findSymbol(object: object, description: string): symbol | undefined {
  return Object.getOwnPropertySymbols(object).find((key) => key.description === description);
}
