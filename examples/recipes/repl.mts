// Types a session into a real REPL, and prints its results.
import { execFileSync } from 'node:child_process';

// What you would type into `node`.
const session = `
const { createContainer, setDefaultContainer } = require('unthread')
const { DATA, mean } = require('./build/examples/recipes/repl/stats.js')
const app = createContainer()
setDefaultContainer(app)
void app.bind(DATA, [1, 2, 3])
mean()
void app.bind(DATA, [10, 20])
mean()
`;

const screen = execFileSync(process.execPath, ['--interactive'], { input: session }).toString();
console.log(screen.match(/(?<=> )\d+$/gm));
