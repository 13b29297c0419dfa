import { parseArgs } from 'node:util';
import { createContainer } from 'unthread';
import { placement, Report } from './placement.js';

try {
  const { dir, nodes, verbose } = parseArgs({
    options: {
      dir: { type: 'string', default: 'src' },
      nodes: { type: 'string', default: 'a,b,c' },
      verbose: { type: 'boolean', default: false },
    },
  }).values;
  const app = createContainer({
    modules: [placement],
    values: { dir, nodes: nodes.split(',').filter(Boolean), verbose },
  });
  console.log(app.resolve(Report).render());
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
