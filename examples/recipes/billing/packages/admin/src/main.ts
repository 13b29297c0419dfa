// The program. `unthread check` reads admin.ts, which starts nothing.
import { runProgram } from '@billing/shared';
import { admin } from './admin.js';

await runProgram(admin);
