// A shop that changes its price list twice, with no restart and one database connection.
import { createContainer } from 'unthread/core';
import { listPrices, sale, shop, Till } from './swap/shop.js';
import { Swappable } from './swap/swappable.js';

const root = createContainer({ modules: [shop], strict: true });
await root.start();
const app = new Swappable(root, listPrices);
const printPrice = () => app.run((scope) => console.log(scope.resolve(Till).prices.lamp));

await printPrice();
await app.swap(sale('spring sale', async () => ({ lamp: 80 })));
await printPrice();
await app.swap(sale('summer sale', async () => ({ lamp: 60 })));
await printPrice();
await root.dispose();
