// Each @ts-expect-error in this folder is a promise that wrong code does not compile.
import { execFile } from 'node:child_process';
import { join } from 'node:path';

jest.setTimeout(180_000);

const compile = (folder: string) =>
  new Promise<{ failed: boolean; stdout: string }>((resolve) => {
    const args = [require.resolve('typescript/bin/tsc'), '-p', join(__dirname, folder)];
    execFile(process.execPath, args, (error, stdout) => resolve({ failed: !!error, stdout }));
  });

test.each(['.', 'core-alone', 'standard'])(
  'in %s the built types accept right code and refuse wrong code',
  async (folder) => {
    expect(await compile(folder)).toEqual({ failed: false, stdout: '' });
  },
);

test('deps in the wrong order get a message that names each position and both types', async () => {
  const { stdout } = await compile('wrong');
  expect(stdout).toContain('at deps[1]": { injects: number; parameter: string; }');
  expect(stdout).toMatch(/order\.ts\(21.*at deps\[2\]": \{ injects: string; parameter: number; \}/);
  expect(stdout).not.toContain('deps[0]');
});
