import { once } from 'node:events';
import { onBoth } from './both-containers.js';
import {
  createExpressServer,
  Get,
  getMetadataArgsStorage,
  JsonController,
  Middleware,
  NotFoundError,
  Param,
  Post,
  useContainer,
} from 'routing-controllers';
import {
  inject,
  injectable,
  injectAll,
  Lifecycle,
  registry,
  scoped,
  singleton,
  type DependencyContainer,
} from 'tsyringe';

/** A web shop that knows only tsyringe, and makes a child container for each request. */
function shop(container: DependencyContainer) {
  @singleton()
  class Stock {
    readonly counts = new Map([['tea', 3]]);
  }

  @scoped(Lifecycle.ContainerScoped)
  class Visit {
    readonly steps = [];
    constructor(@inject('user') readonly user: string) {}
  }

  @registry([
    { token: 'fee', useValue: 2 },
    { token: 'fee', useFactory: (c) => (c.resolve('user') === 'member' ? 0 : 5) },
  ])
  @injectable()
  class Till {
    constructor(
      @injectAll('fee') private readonly fees: number[],
      @inject('currency') private readonly currency: string,
      private readonly visit: Visit,
    ) {}
    charge() {
      this.visit.steps.push('charged');
      return `${this.fees.reduce((sum, fee) => sum + fee, 10)} ${this.currency}`;
    }
  }

  @Middleware({ type: 'before' })
  @injectable()
  class ChildPerRequest {
    use(request, _response, next) {
      const user = request.headers['x-user'];
      request.container = container.createChildContainer().registerInstance('user', user);
      request.container.resolve(Visit).steps.push('arrived');
      next();
    }
  }

  @JsonController('/items')
  @injectable()
  class Items {
    constructor(
      private readonly stock: Stock,
      private readonly till: Till,
      private readonly visit: Visit,
    ) {}

    @Get('/:name')
    count(@Param('name') name: string) {
      if (!this.stock.counts.has(name)) throw new NotFoundError();
      return { left: this.stock.counts.get(name) };
    }

    @Post('/:name/buy')
    async buy(@Param('name') name: string) {
      this.stock.counts.set(name, this.stock.counts.get(name) - 1);
      await new Promise((resolve) => setTimeout(resolve, 5));
      return { paid: this.till.charge(), ...this.visit };
    }
  }

  container.registerInstance('currency', 'EUR');
  useContainer({ get: (type, action) => (action?.request.container ?? container).resolve(type) });
  return createExpressServer({ controllers: [Items], middlewares: [ChildPerRequest] });
}

test('a routing-controllers app answers the same over HTTP after the swap', async () => {
  const answers = await onBoth(async (container) => {
    getMetadataArgsStorage().reset();
    const server = shop(container).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const ask = async (method, path, user) => {
      const url = `http://127.0.0.1:${server.address().port}/items/${path}`;
      const response = await fetch(url, { method, headers: { 'x-user': user } });
      const body = await response.json();
      return response.ok ? body : response.status;
    };
    try {
      return [
        ...(await Promise.all(['member', 'guest'].map((user) => ask('POST', 'tea/buy', user)))),
        await ask('GET', 'tea', 'guest'),
        await ask('GET', 'coffee', 'guest'),
      ];
    } finally {
      server.close();
      server.closeAllConnections();
    }
  });
  const expected = [
    { paid: '12 EUR', user: 'member', steps: ['arrived', 'charged'] },
    { paid: '17 EUR', user: 'guest', steps: ['arrived', 'charged'] },
    { left: 1 },
    404,
  ];
  expect(answers).toEqual({ tsyringe: expected, unthread: expected });
});
