import { use } from 'unthread';
import { app, DRY_RUN, NODES, Planner } from './app.mjs';

const child = app.createChildContainer().bind(DRY_RUN, true).bind(NODES, ['test']);
for (const each of [child, app]) each.run(() => console.log(use(Planner).plan('photo')));
