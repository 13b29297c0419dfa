// A till, the database that it keeps, and the price list that can be swapped beneath it.
import { defineModule, Lifecycle, provide, singleton, token } from 'unthread/core';

export const PRICES = token<{ lamp: number }>('prices');

export const listPrices = defineModule({
  name: 'list prices',
  providers: [provide(PRICES, { useValue: { lamp: 100 } })],
});

export const sale = (name: string, load: () => Promise<{ lamp: number }>) =>
  defineModule({
    name,
    providers: [
      provide(PRICES, {
        lifecycle: Lifecycle.Singleton,
        useAsyncFactory: load,
        onDispose: () => console.log(`${name} closed`),
      }),
    ],
  });

@singleton({ onStart: () => console.log('database opened') })
class Database {}

@singleton({ deps: [PRICES, Database] })
export class Till {
  constructor(
    readonly prices: { lamp: number },
    readonly database: Database,
  ) {}
}

export const shop = defineModule({
  name: 'shop',
  imports: [listPrices],
  providers: [Till, Database],
});
