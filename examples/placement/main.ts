// The program: reads the settings, and prints the report.
import { createContainer } from 'unthread';
import { readSettings } from 'unthread/settings';
import { placement, Report } from './placement.js';

async function main(): Promise<void> {
  const values = await readSettings([placement], {
    usage: 'Usage: npm start -- [options]',
    envPrefix: 'PLACEMENT_',
    exit: true,
  });
  const app = createContainer({ modules: [placement], values, strict: true });
  console.log(app.resolve(Report).render());
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
