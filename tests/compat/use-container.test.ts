// The useContainer adapter of docs/coming-from.md, beside typedi, under the libraries that take one.
import { once } from 'node:events';
import * as validation from 'class-validator';
import * as routing from 'routing-controllers';
import { Container, Service } from 'typedi';
import { createContainer, injectable, singleton } from 'unthread';
import { watchConsole } from '../support/warnings.js';

const printed = watchConsole();

function onUnthread(...providers) {
  const container = createContainer({ providers, strict: true });
  const adapter = {
    get(type: new () => object) {
      if (!container.isRegistered(type, true)) container.registerSingleton(type);
      return container.resolve(type);
    },
  };
  return adapter;
}

test.each([
  ['typedi', Service, () => Service({ transient: true }), () => Container],
  ['unthread', singleton, injectable, onUnthread],
])('on %s, a class that it does not know is built once', async (name, one, many, adapterOf) => {
  @one()
  class Stock {
    items = ['tea'];
  }

  @one()
  @validation.ValidatorConstraint()
  class InStock {
    constructor(private stock: Stock) {}
    validate = (item) => this.stock.items.includes(item);
  }

  @validation.ValidatorConstraint()
  class FirstTime {
    seen = new Set();
    validate = (item) => this.seen.size < this.seen.add(item).size;
  }

  class Order {
    @validation.Validate(InStock) @validation.Validate(FirstTime) item: string;
  }

  @routing.JsonController()
  class Counter {
    count: number;
    constructor() {
      this.count = 0;
    }
    @routing.Get('/count') next() {
      return ++this.count;
    }
    @routing.Post('/order') order(@routing.Body() order: Order) {
      return order.item;
    }
  }

  @many()
  @routing.JsonController()
  class Fresh {
    count = 0;
    constructor(private stock: Stock) {}
    @routing.Get('/fresh') next() {
      return [++this.count, ...this.stock.items];
    }
  }

  // typedi throws for a class without @Service, and then each library keeps an instance itself.
  const options = { fallbackOnErrors: name === 'typedi' };
  const adapter = adapterOf(Stock, InStock, Fresh);
  routing.useContainer(adapter, options);
  validation.useContainer(adapter, options);
  const server = routing
    .createExpressServer({ controllers: [Counter, Fresh] })
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const send = (path, init?) => fetch(`http://127.0.0.1:${server.address().port}${path}`, init);
  const get = async (path) => (await send(path)).json();
  const order = async (item) => {
    const headers = { 'content-type': 'application/json' };
    return (await send('/order', { method: 'POST', headers, body: JSON.stringify({ item }) }))
      .status;
  };
  try {
    expect([await get('/count'), await get('/count')]).toEqual([1, 2]);
    expect([await get('/fresh'), await get('/fresh')]).toEqual([
      [1, 'tea'],
      [1, 'tea'],
    ]);
    expect([await order('tea'), await order('tea'), await order('jam')]).toEqual([200, 400, 400]);
    expect(printed.warnings).toEqual([]);
  } finally {
    server.close().closeAllConnections();
  }
});
