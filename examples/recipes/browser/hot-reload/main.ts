// The entry point. After an edit, Vite disposes the old container and runs this file again.
import { createContainer, live, type Live } from 'unthread/core';
import { counter } from './counter';

// Vite hands `hot.data` from each version of this file to the next.
const kept: { count?: Live<number> } = import.meta.hot?.data ?? {};
kept.count ??= live(0);

const container = createContainer({
  modules: [counter],
  values: { count: kept.count },
  strict: true,
});

if (import.meta.hot) {
  import.meta.hot.accept();
  import.meta.hot.dispose(() => container.dispose());
}
await container.start();
