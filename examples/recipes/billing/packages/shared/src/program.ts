// Runs a module as a program, which asks for the settings of that module and its imports only.
import { createContainer, defineModule, type Module } from 'unthread/core';
import { runApp } from 'unthread/node';
import { readSettings, setting } from 'unthread/settings';
import { startLogging } from './logging.js';

const START_TIMEOUT = setting.duration('start timeout', {
  description: 'How long to wait for the servers',
  default: '30s',
});
const program = defineModule({ name: 'program', inputs: { startTimeout: START_TIMEOUT } });

export async function runProgram(main: Module): Promise<void> {
  const log = startLogging(main.name);
  const modules = [main, program] as const;
  const settings = await readSettings(modules, { exit: true });
  const container = createContainer({ modules, values: { ...settings, log }, strict: true });
  await runApp(container, { startTimeout: settings.startTimeout });
}
