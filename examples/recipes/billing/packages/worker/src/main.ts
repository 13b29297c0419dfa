// The program. `unthread check` reads worker.ts, which starts nothing.
import { runProgram } from '@billing/shared';
import { worker } from './worker.js';

await runProgram(worker);
