// A program that never imports 'unthread' sees none of tsyringe's types.
import { CONTAINER, createContainer, Lifecycle, provide, singleton, token } from 'unthread/core';
import { withContainer } from 'unthread/testing';

const PORT = token<number>('port');
const app = createContainer({
  providers: [
    provide(PORT, { useFactory: (c) => c.resolve(PORT), lifecycle: Lifecycle.Singleton }),
  ],
});

// @ts-expect-error -- the core has no register
app.registerInstance(PORT, 80);
// @ts-expect-error -- nor has the container that is injected
app.resolve(CONTAINER).reset();
// @ts-expect-error -- nor has a test's
void withContainer(app, {}, (child) => child.clearInstances());
// @ts-expect-error -- it has no parent
createContainer({ parent: app });
// @ts-expect-error -- its decorators register no token
singleton({ token: 'handler' });
