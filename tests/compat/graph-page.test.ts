// The HTML graph in Chromium. Screenshots to look at are left in build/screenshots.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { newPage } from '../cli/browser.js';
import { app, example, fixture, output, project, root } from '../cli/command.js';

async function open(file, options = {}) {
  await output('graph', file, '--out', 'graph.html');
  const page = await newPage(options);
  await page.goto(pathToFileURL(join(project, 'graph.html')).href);
  await settle(page);
  return page;
}

const settle = (page) =>
  page.evaluate('new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))');
const shoot = (page, name) =>
  page.screenshot({ path: join(root, 'build/screenshots', `${name}.png`) });
const node = (page, name) => page.locator(`.node:has(.name:text-is("${name}"))`);
const texts = async (page, selector) => (await page.locator(selector).allTextContents()).sort();
const marked = (page, mark) => texts(page, `.node[data-mark=${mark}] .name`);
const listed = (page, title) => texts(page, `section[aria-label="${title}"] .row span`);
const styleOf = (locator, property) =>
  locator.evaluate((element, name) => getComputedStyle(element)[name], property);
const boxes = (page, selector) =>
  page.locator(selector).evaluateAll((groups) =>
    groups.map((group) => ({
      name: group.querySelector('text').textContent,
      ...group.querySelector('rect').getBoundingClientRect().toJSON(),
    })),
  );
const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const holds = (a, b) =>
  a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;

/** Everything is in view, nothing overlaps, and each node lies in its own module's frame alone. */
async function expectTidy(page) {
  const { graph } = JSON.parse(await page.locator('#data').textContent());
  const ids = await page
    .locator('.node')
    .evaluateAll((all) => all.map(({ dataset }) => dataset.id));
  const [nodes, frames] = [await boxes(page, '.node'), await boxes(page, '.module')];
  const view = await page.locator('main').evaluate((main) => main.getBoundingClientRect().toJSON());
  expect([...nodes, ...frames].filter((box) => !holds(view, box))).toEqual([]);
  for (const all of [nodes, frames]) {
    expect(all.filter((a) => all.some((b) => a !== b && meet(a, b)))).toEqual([]);
  }
  expect(nodes.map((box) => frames.find((frame) => meet(frame, box))?.name ?? null)).toEqual(
    ids.map((id) => graph.nodes[id].module),
  );
}

describe('the example app', () => {
  test('is drawn with its modules as groups and its root values marked', async () => {
    const page = await open(example);
    expect(await texts(page, '.module text')).toEqual(['files', 'logging', 'placement']);
    expect(await texts(page, '.node.root .name')).toEqual(['dir', 'nodes', 'verbose']);
    expect(await page.locator('.edge').count()).toBe(9);
    await expectTidy(page);
  });

  test('a click lights up what an override rebuilds, and dims the rest', async () => {
    const page = await open(example, {
      viewport: { width: 1280, height: 500 },
      deviceScaleFactor: 1.5,
    });
    await node(page, 'nodes').click();
    expect(await marked(page, 'rebuilt')).toEqual(['Planner', 'Report', 'Ring']);
    expect(await listed(page, 'Rebuilt')).toEqual(['Planner', 'Report', 'Ring']);
    expect(await page.locator('.edge[data-mark=rebuilt]').count()).toBe(3);
    expect(await page.locator('.effect').textContent()).toContain(
      '3 bindings, including 1 singleton',
    );
    expect(await styleOf(node(page, 'Ring'), 'fillOpacity')).toBe('1');
    expect(await styleOf(node(page, 'Walker'), 'fillOpacity')).not.toBe('1');
    await page.mouse.move(0, 0);
    await shoot(page, 'placement');

    await page.locator('main').click({ position: { x: 5, y: 5 } });
    expect(await page.locator('[data-mark]').count()).toBe(0);
  });

  test('search finds tokens, classes and modules, in any case', async () => {
    const page = await open(example);
    const found = async (text) => (
      await page.getByRole('searchbox').fill(text),
      marked(page, 'match')
    );
    expect(await found('ER')).toEqual(['Planner', 'Walker', 'verbose']);
    expect(await found('disk')).toEqual(['FileSystem']);
    expect(await found('placement')).toEqual(['Planner', 'Report', 'Ring']);
    expect(await found('.*')).toEqual([]);
    expect(await page.locator('.details').textContent()).toBe('Nothing matches.');
  });

  test('it works by keyboard', async () => {
    const page = await open(example);
    await page.keyboard.type('/ring\n');
    expect(await marked(page, 'selected')).toEqual(['Ring']);
    await page.keyboard.press('Escape');
    expect(await marked(page, 'selected')).toEqual([]);
    await node(page, 'Log').press('Enter');
    expect(await marked(page, 'rebuilt')).toEqual(['Planner', 'Report', 'Walker']);
  });

  test('a drag moves it without selecting, the wheel zooms at the pointer, and Fit returns', async () => {
    const page = await open(example);
    const place = () => node(page, 'Ring').locator('rect').boundingBox();
    const start = await place();
    const [x, y] = [start.x + start.width / 2, start.y + start.height / 2].map(Math.round);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 60, y - 40);
    await page.mouse.up();
    expect(await marked(page, 'selected')).toEqual([]);

    await page.mouse.wheel(0, -300);
    await page.waitForFunction(
      (width) => document.querySelector('.node.singleton').getBoundingClientRect().width > width,
      start.width * 1.5,
    );
    const zoomed = await place();
    expect(Math.abs(zoomed.x + zoomed.width / 2 - (x + 60))).toBeLessThan(3);
    expect(Math.abs(zoomed.y + zoomed.height / 2 - (y - 40))).toBeLessThan(3);
    await page.getByRole('button', { name: 'Fit' }).click();
    expect(await place()).toEqual(start);
  });

  test('two fingers zoom it', async () => {
    const page = await open(example, { hasTouch: true });
    const width = async () => (await node(page, 'Ring').boundingBox()).width;
    const before = await width();
    const device = await page.context().newCDPSession(page);
    for (const [type, x] of [
      ['touchStart', 600],
      ['touchMove', 700],
    ]) {
      const touchPoints = [500, x].map((each, id) => ({ id, x: each, y: 60 }));
      await device.send('Input.dispatchTouchEvent', { type, touchPoints });
    }
    await settle(page);
    expect((await width()) / before).toBeCloseTo(2, 1);
  });

  test("pointing at a node traces that node's arrows", async () => {
    const page = await open(example);
    await node(page, 'Planner').hover();
    expect(await page.locator('.traces path').count()).toBe(4);
    await page.mouse.move(0, 0);
    expect(await page.locator('.traces path').count()).toBe(0);
  });
});

test.each(['light', 'dark'])(
  'each lifetime has its own colour in a %s theme',
  async (colorScheme) => {
    const page = await open(fixture('kinds.cjs'), { colorScheme });
    const fillOf = (name) => styleOf(node(page, name).first().locator('rect'), 'fill');
    const names = ['Pool', 'Session', 'Trace', 'Router', 'apiKey', 'password'];
    expect(new Set(await Promise.all(names.map(fillOf))).size).toBe(6);
    expect(await fillOf('Directory')).toBe(await fillOf('Pool'));
    expect(await styleOf(page.locator('.legend .singleton'), 'backgroundColor')).toBe(
      await fillOf('Pool'),
    );
    await expectTidy(page);
    await shoot(page, `kinds-${colorScheme}`);
  },
);

test('a rebuild passes through transients, lazy and factory edges, and every binding of the token', async () => {
  const page = await open(fixture('kinds.cjs'));
  await node(page, 'password').click();
  expect((await marked(page, 'rebuilt')).join()).toBe('Directory,Export,Pool,Router,Session,Users');
  await node(page, 'bucket').first().click();
  expect(await marked(page, 'selected')).toEqual(['bucket', 'bucket']);
  expect(await marked(page, 'rebuilt')).toEqual(['Router', 'Store', 'Store']);
  await node(page, 'page').click();
  expect(await marked(page, 'rebuilt')).toEqual([]);
});

test('faults are marked and listed, and each leads to its node', async () => {
  const page = await open(fixture('faulty.cjs'));
  expect(await texts(page, '.node.faulty .name')).toEqual(['Cache', 'Orders', 'Pool', 'smtpHost']);
  expect(await texts(page, '.problem b')).toEqual(['CAPTIVE', 'CYCLE', 'MISSING', 'PRIVATE']);
  await expectTidy(page);
  await shoot(page, 'faulty');
  await page.locator('.problem', { hasText: 'MISSING' }).click();
  expect(await marked(page, 'selected')).toEqual(['smtpHost']);
});

test('a warning is marked in a colour of its own, and leads to its node', async () => {
  const source = `class Mailer {}
    exports.shop = moduleOf('shop', make('signup', [Mailer]), make('orders', ['gone']));`;
  const page = await open(app('forgot.cjs', source));
  expect(await texts(page, '.node.warned .name')).toEqual(['Mailer']);
  const strokes = ['.node.warned', '.node.faulty', '.node:not(.warned, .faulty)'].map((selector) =>
    styleOf(page.locator(`${selector} rect`).first(), 'stroke'),
  );
  expect(new Set(await Promise.all(strokes)).size).toBe(3);
  await shoot(page, 'warned');
  await page.locator('.problem', { hasText: 'UNLISTED' }).click();
  expect(await marked(page, 'selected')).toEqual(['Mailer']);
});

test('names that look like markup stay text everywhere', async () => {
  const names = require('../cli/fixtures/hostile-names.json');
  const page = await open(
    app('<img src=x>.cjs', `module.exports = require(${JSON.stringify(fixture('hostile.cjs'))});`),
  );
  expect(await page.title()).toBe('<img src=x>.cjs - unthread graph');
  expect(await page.locator('.module title').allTextContents()).toEqual(names);
  expect(await page.locator('.problem').textContent()).toContain('Nothing provides </script>?');
  for (const name of names) {
    await page.getByRole('searchbox').fill(name);
    await page.keyboard.press('Enter');
    expect(await page.locator('h2').textContent()).toBe(name);
  }
  expect(await page.locator('script').count()).toBe(2);
  expect(await page.locator('img, br').count()).toBe(0);
  expect(await page.evaluate('window.ran')).toBeUndefined();
});

test('an empty graph says so', async () => {
  const page = await open(app('empty.cjs', 'exports.app = createContainer();'));
  expect(await page.locator('.details').textContent()).toBe('The graph has no bindings.');
});

describe('500 nodes', () => {
  test('fit one screen, and a search leads to a node that can be read and clicked', async () => {
    const page = await open(fixture('large.cjs'));
    expect(await page.locator('.node').count()).toBe(500);
    await expectTidy(page);
    await shoot(page, 'large');

    await page.keyboard.type('/OrdersPolicy2\n');
    const box = await node(page, 'OrdersPolicy2').boundingBox();
    expect(box.height).toBeGreaterThan(36);
    await page.keyboard.press('Escape');
    await page.mouse.click(box.x + 10, box.y + 10);
    expect(await marked(page, 'selected')).toEqual(['OrdersPolicy2']);
  });

  test('"Hide the rest" draws only what is lit', async () => {
    const page = await open(fixture('large.cjs'));
    await page.keyboard.type('/cartsUrl\n');
    const lit = await texts(page, '.node[data-mark] .name');
    expect(lit).toHaveLength(38);
    await page.getByLabel('Hide the rest').check();
    expect(await texts(page, '.node .name')).toEqual(lit);
    await expectTidy(page);
    await page.keyboard.press('Escape');
    expect(await page.locator('.node').count()).toBe(500);
  });

  test.each([
    ['a chain', '[i - 1]'],
    ['a star', '[0]'],
    ['a dense knot', '[i - 1, i >> 1, (i * 7) % 500, (i * 31) % 500, i]'],
  ])('stay tidy as %s in one module', async (_, needs) => {
    const file = app(
      'shape.cjs',
      `const needs = (i) => (i ? ${needs} : []).map((other) => lazy(() => 'n' + other));
      exports.m = moduleOf('m', ...Array.from({ length: 500 }, (_, i) => make('n' + i, needs(i))));`,
    );
    const page = await open(file);
    await expectTidy(page);
    expect((await node(page, 'n0').boundingBox()).height).toBeGreaterThan(12);
    await node(page, 'n0').click();
    await page.getByRole('button', { name: 'Show all 499' }).last().click();
    expect(await listed(page, 'Rebuilt')).toHaveLength(499);
  });
});

test.each([1, 2, 3, 4, 5, 6])('modules that need each other stay apart (seed %i)', async (seed) => {
  const file = app(
    'tangle.cjs',
    `let seed = ${seed};
    const any = () => 'n' + (seed = (seed * 48271) % 2147483647) % 26;
    module.exports = [0, 1, 2, 3].map((m) =>
      moduleOf('m' + m, ...[0, 1, 2, 3, 4, 5].map((i) => make('n' + (m * 6 + i), i % 3 ? [any()] : [any(), any()]))));`,
  );
  await expectTidy(await open(file));
});
