// A function's handler. The container lives as long as the process, and each call has a scope.
import { createContainer, defineModule, scoped, singleton, token } from 'unthread/core';

const EVENT = token<{ name: string }>('event', { perScope: true });

@singleton({ onStart: 'connect' })
class Visits {
  count = 0;
  connect = async () => console.log('cold start');
}

@scoped({ deps: [EVENT, Visits] })
class Greeter {
  constructor(
    private readonly event: { name: string },
    private readonly visits: Visits,
  ) {}

  greet = () => `Hello, ${this.event.name}: call ${++this.visits.count}`;
}

const greeting = defineModule({ name: 'greeting', providers: [Visits, Greeter] });
const container = createContainer({ modules: [greeting], strict: true });

export async function handler(event: { name: string }): Promise<string> {
  await container.start();
  return container.runInScope((scope) => scope.bind(EVENT, event).resolve(Greeter).greet());
}
