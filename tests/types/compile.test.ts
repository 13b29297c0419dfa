// Each @ts-expect-error in this folder is a promise that wrong code does not compile.
import { spawnSync } from 'node:child_process';

test('the built types accept right code and refuse wrong code', () => {
  const tsc = require.resolve('typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', __dirname], {
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
}, 180_000);
