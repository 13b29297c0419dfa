// The tree of unthread.mjs, wired with named deps. Its leaves take nothing, so they name nothing.
import { createContainer, defineModule, injectable } from 'unthread';

export default {
  tree({ namedTree }) {
    for (const { Class, deps } of namedTree) injectable({ deps })(Class);
    const providers = namedTree.map(({ Class }) => Class);
    const app = createContainer({ modules: [defineModule({ name: 'app', providers })] });
    const top = providers.at(-1);
    return () => app.resolve(top);
  },
};
