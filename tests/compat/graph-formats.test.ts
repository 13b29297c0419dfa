// Mermaid and Graphviz themselves read what the command prints.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { newPage } from '../cli/browser.js';
import { app, fixture, output, run, write } from '../cli/command.js';

const tools = createRequire(join(__dirname, 'tools', 'package.json'));
const names = require('../cli/fixtures/hostile-names.json');

async function byMermaid(file) {
  const page = await newPage();
  await page.addScriptTag({ path: tools.resolve('mermaid/dist/mermaid.min.js') });
  return page.evaluate(
    async (text) => {
      const { mermaid } = window as any;
      // The setting that trusts a diagram most, so that only our escaping is at work.
      mermaid.initialize({ securityLevel: 'loose' });
      document.body.innerHTML = (await mermaid.render('graph', text)).svg;
      const all = (selector) => Array.from(document.querySelectorAll<HTMLElement>(selector));
      return {
        modules: all('.cluster .nodeLabel').map(({ textContent }) => textContent),
        tokens: all('.node .nodeLabel').map(({ innerText }) => innerText.split('\n')[0]),
        keys: all('span.edgeLabel').map(({ textContent }) => textContent),
        edges: all('.flowchart-link').length,
      };
    },
    await output('graph', file),
  );
}

async function byGraphviz(file) {
  const script = `import(${JSON.stringify(tools.resolve('@hpcc-js/wasm-graphviz'))}).then(async ({ Graphviz }) =>
    console.log((await Graphviz.load()).dot(fs.readFileSync('graph.dot', 'utf8'))))`;
  write('graph.dot', await output('graph', file, '--format=dot'));
  const { stdout, stderr } = await run(process.execPath, ['-e', script]);
  expect(stderr).toBe('');
  return (await newPage()).evaluate((svg) => {
    const image = new DOMParser().parseFromString(svg, 'image/svg+xml');
    const labels = (selector) =>
      Array.from(image.querySelectorAll(selector), (g) => g.querySelector('text')?.textContent);
    return {
      modules: labels('.cluster'),
      tokens: labels('.node'),
      keys: labels('.edge'),
      edges: labels('.edge').length,
    };
  }, stdout);
}

describe.each([
  ['Mermaid', byMermaid],
  ['Graphviz', byGraphviz],
])('%s', (_, draw) => {
  test('draws names that look like syntax as they are', async () => {
    const { modules, tokens, edges } = await draw(fixture('hostile.cjs'));
    expect([...modules].sort()).toEqual(names.toSorted());
    expect([...tokens].sort()).toEqual([...names, '</script>?'].sort());
    expect(edges).toBe(names.length);
  });

  test('draws the keys of named deps as they are', async () => {
    const file = app(
      'keys.cjs',
      `const deps = Object.fromEntries(${JSON.stringify(names)}.map((key, index) => [key, 't' + index]));
      exports.m = moduleOf('m', make('A', deps), ...Object.values(deps).map((name) => make(name)));`,
    );
    expect([...(await draw(file)).keys].sort()).toEqual(names.toSorted());
  });

  test('draws every kind of node and edge', async () => {
    const { modules, tokens, edges } = await draw(fixture('kinds.cjs'));
    expect([...modules].sort()).toEqual(['database', 'uploads', 'uploads#2', 'web']);
    expect([tokens.length, edges]).toEqual([17, 17]);
  });
});
