// What only a process of its own can show: Lambda shims, ES modules and unhandled rejections.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

async function outputOf(fixture) {
  const program = require.resolve(`./fixtures/${fixture}.mjs`);
  return (await promisify(execFile)(process.execPath, [program])).stdout;
}

test("under each Lambda shim, a scope is open for the handler and disposed at the response's end", async () => {
  const each = ['200 open', '200 openopen', '500 /throw', '404 /nowhere'].map(
    (answer) => `${answer}, 0 left open`,
  );
  expect(JSON.parse(await outputOf('lambda'))).toEqual({
    'Express 5': each,
    'Express 4': each,
    Fastify: each,
    Hono: each,
  });
});

test("imported Hono keeps its server's fast path and lengths, and shows a stream callback's end", async () => {
  expect(await outputOf('hono-import')).toBe(
    'untouched: true\nlength: 5\ncallback ended\ndisposed\n',
  );
});

test('on Express 4 a rejection is neither swallowed nor made into a new unhandled one', async () => {
  expect(await outputOf('express4-rejection')).toBe('unhandled /plain\nlogged /answered\n');
});
