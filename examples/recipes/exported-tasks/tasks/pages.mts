// The task that builds the pages.
import { use } from 'unthread';
import { OUT_DIR, task } from '../build.mjs';

export const pages = task('pages', () => use(OUT_DIR));
