// Compares what `check --calls` says of each case with what happens when the case is run.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { project, root, run, unthread, write } from '../command.js';
import { CASES, PRELUDE } from './cases.js';

const cases = Object.entries(CASES).map(([title, each], index) => ({
  ...each,
  title,
  file: write(`cases/${index}.mjs`, PRELUDE + each.source),
}));

const library = `const { token, use } = require('unthread');
  const ZONE = (exports.ZONE = token('zone'));
  exports.readZone = () => use(ZONE);
  exports.Base = class { constructor() { this.setUp(); } };`;
write('node_modules/installed/index.js', library);
write('packages/workspace/index.js', library);
symlinkSync(
  join(project, 'packages/workspace'),
  join(project, 'node_modules/workspace'),
  'junction',
);
symlinkSync(join(root, 'node_modules/express'), join(project, 'node_modules/express'), 'junction');

test('each case fails when it is run, or does not, as the table says', async () => {
  const runner = write(
    'run-cases.mjs',
    `const codes = [];
    for (const file of process.argv.slice(2)) {
      const { app, main } = await import('./' + file);
      try {
        await main();
        await app.dispose();
        codes.push('works');
      } catch (error) {
        codes.push(error.code ?? String(error));
      }
    }
    console.log(JSON.stringify(codes));`,
  );
  const { stdout, stderr } = await run(process.execPath, [
    runner,
    ...cases.map(({ file }) => file),
  ]);
  const codes = JSON.parse(stdout || JSON.stringify(stderr));
  expect(cases.map(({ title }, index) => [title, codes[index]])).toEqual(
    cases.map(({ title, fails = 'works' }) => [title, fails]),
  );
});

test('no correct case is a fault, and at least 85% of the wrong ones are reported', () => {
  expect(cases.filter(({ fails, says }) => !fails && says.startsWith('fault'))).toEqual([]);
  const wrong = cases.filter(({ fails }) => fails);
  const reported = wrong.filter(({ says }) => /^(fault|warning)/.test(says));
  expect(reported.length / wrong.length).toBeGreaterThanOrEqual(0.85);
});

test.concurrent.each(cases)('$title: $says', async ({ file, says }) => {
  const { code, stdout, stderr } = await unthread('check', file, '--calls', '--json');
  expect(stderr).toBe('');
  const { problems, warnings, calls, unread } = JSON.parse(stdout);
  const said = [
    ...problems.map(({ code }) => `fault ${code}`),
    // The cases do not list every class.
    ...warnings.filter(({ advice }) => advice).map(({ code }) => `warning ${code}`),
    ...(calls.unchecked.length ? ['unchecked'] : []),
  ];
  expect({ says: said.join() || 'nothing', code, unread }).toEqual({
    says,
    code: says.startsWith('fault') ? 1 : 0,
    unread: [],
  });
});
