import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

test('an app that reads settings still runs as one bundled file', () => {
  const dir = mkdtempSync(join(tmpdir(), 'bundled-'));
  try {
    writeFileSync(join(dir, 'app.json'), '{ "port": 81, /* a comment */ }');
    const contents = `
      import { defineModule } from 'unthread';
      import { readSettings, setting } from 'unthread/settings';
      const app = defineModule({ name: 'app', inputs: { port: setting.number('port') } });
      readSettings([app], { files: ['app.json'], env: {} }).then(({ port }) => console.log(String(port)));`;
    const stdin = { contents, resolveDir: join(__dirname, '../..') };
    buildSync({
      stdin,
      bundle: true,
      platform: 'node',
      tsconfigRaw: {},
      outfile: join(dir, 'app.cjs'),
    });
    expect(execFileSync(process.execPath, ['app.cjs'], { cwd: dir, encoding: 'utf8' })).toBe(
      '81\n',
    );
  } finally {
    rmSync(dir, { recursive: true });
  }
});
