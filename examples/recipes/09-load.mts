import { createContainer, type UnthreadError } from 'unthread';
import { TESTING } from './09-load/mode.js';

const testing = createContainer().bind(TESTING, true);
const production = createContainer().bind(TESTING, false);

for (const file of [
  () => import('./09-load/database.mjs'),
  () => import('./09-load/database.cjs'),
]) {
  console.log((await testing.load<{ url: string }>(file)).url);
  await production.load<unknown>(file).catch((error: UnthreadError) => console.log(error.code));
}
