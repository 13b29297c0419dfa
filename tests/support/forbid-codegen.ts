// Node's --disallow-code-generation-from-strings does not reach Jest's sandbox, so do what it does.
globalThis.Function = new Proxy(Function, {
  construct() {
    throw new EvalError('Code generation from strings disallowed for this context');
  },
});
