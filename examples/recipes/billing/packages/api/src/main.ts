// The program. `unthread check` reads api.ts, which starts nothing.
import { runProgram } from '@billing/shared';
import { api } from './api.js';

await runProgram(api);
