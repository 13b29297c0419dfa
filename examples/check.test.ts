// `unthread check --strict` finds nothing to say about either example app.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

test.each(['placement/placement.js', 'service/app.js'])('the wiring of %s is sound', (file) => {
  const args = ['dist/cli.js', 'check', '--strict', '--json', `build/examples/${file}`];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: join(__dirname, '..'),
    encoding: 'utf8',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(JSON.parse(stdout)).toMatchObject({ problems: [], warnings: [] });
});
