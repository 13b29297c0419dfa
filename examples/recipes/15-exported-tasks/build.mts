import { defineModule, provide, token } from 'unthread';

export const OUT_DIR = token<string>('outDir');
export const TASK = token<() => string>('task');

export const build = defineModule({ name: 'build', inputs: { outDir: OUT_DIR } });

export const task = (run: () => string) => provide(TASK, { useValue: run });
