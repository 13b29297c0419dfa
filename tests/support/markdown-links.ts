// Finds the relative links of Markdown pages that lead nowhere.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const proseOf = (file) => readFileSync(file, 'utf8').replace(/^```[^]*?^```$/gm, '');

/** The links and images of `pages`, which are paths from `root`. */
export const linksOf = (root, pages) =>
  pages.flatMap((page) =>
    Array.from(
      proseOf(join(root, page)).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g),
      ([, to, anchor]) => ({ page, target: to ? join(dirname(page), to) : page, anchor }),
    ),
  );

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (file) =>
  Array.from(proseOf(file).matchAll(/^#+ (.+)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** Those of `links` whose file or heading is not there. */
export const brokenAmong = (root, links) =>
  links.filter(({ target, anchor }) => {
    const file = join(root, target);
    if (!existsSync(file)) return true;
    return !!anchor && target.endsWith('.md') && !anchorsOf(file).includes(anchor);
  });
