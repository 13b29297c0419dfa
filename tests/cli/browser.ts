// One Chromium for a file of tests, found through CHROMIUM or on PATH. No page may reach a network.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

let browser;
let complaints = [];

beforeAll(async () => {
  const executablePath =
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, 'chromium'))
      .find(existsSync);
  if (!executablePath) throw new Error('Install chromium, or set CHROMIUM to its path.');
  browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
});
afterAll(() => browser?.close());
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  const found = complaints;
  complaints = [];
  expect(found).toEqual([]);
});

/** An empty page. An error, a breach of its policy or a request for a second file fails the test. */
export async function newPage(options = {}) {
  const page = await browser.newPage({
    viewport: { width: 1440, height: 850 },
    offline: true,
    ...options,
  });
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('request', (request) => request.isNavigationRequest() || complaints.push(request.url()));
  return page;
}
