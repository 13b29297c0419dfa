import { all, createContainer } from 'unthread';
import { discoverModules } from 'unthread/plugins';
import { build, TASK } from './15-exported-tasks/build.mjs';

const tasks = await discoverModules(new URL('./15-exported-tasks/tasks', import.meta.url));
const app = createContainer({ modules: [build, ...tasks], values: { outDir: 'site' } });

for (const task of app.resolve(all(TASK))) console.log(app.run(task));
