// The page's side panel.
import type { GraphDescription, ProblemDescription } from 'unthread/core';
import { printable, printableLines } from '../../shared/printable.js';
import { kindOf, type GraphIndex } from '../graph-index.js';
import { count, edgeLabel, roleOf, ROLES, traitsOf } from '../wording.js';
import { button, html } from './dom.js';

/** The most rows that a list shows at first. */
const ROWS = 100;

/** What the side panel says: of the whole graph, of a search, or of one node. */
export class Panel {
  readonly element = html('div', { class: 'details' });

  constructor(
    private readonly index: GraphIndex,
    private readonly onPick: (id: number) => void,
  ) {}

  /** The faults and warnings, and the root values as places to start from. */
  showOverview({ problems, warnings }: GraphDescription): void {
    const { nodes } = this.index;
    const roots = nodes.filter((node) => roleOf(node) === 'root').map(({ id }) => id);
    const hint = nodes.length
      ? 'Click a token to light up all that an override of it would rebuild.'
      : 'The graph has no bindings.';
    this.#show(
      html('p', { class: 'hint' }, hint),
      list('Faults', problems, (problem) => this.#problem(problem)),
      list('Warnings', warnings, (warning) => this.#problem(warning, 'problem warned')),
      this.#nodes('Root values', roots),
    );
  }

  /** The results of a search. */
  showMatches(ids: number[]): void {
    this.#show(this.#nodes('Matches', ids) || html('p', { class: 'hint' }, 'Nothing matches.'));
  }

  /** One node, with what an override of it replaces and rebuilds. */
  showNode(id: number, replaced: number[], rebuilt: number[], control: Element): void {
    const { nodes, faults, warnings, incoming } = this.index;
    const node = nodes[id]!;
    const consumers = [...new Set(incoming[id]!.map(({ from }) => from))];
    const singletons = rebuilt.filter((each) => nodes[each]!.lifetime === 'singleton').length;
    let effect = `An override rebuilds ${count(rebuilt.length, 'binding')}, including ${count(singletons, 'singleton')}.`;
    if (!singletons) {
      effect = `An override rebuilds ${count(rebuilt.length, 'binding')} and no singleton.`;
    }
    if (!rebuilt.length) effect = 'An override rebuilds nothing else.';
    if (node.kind === 'argument') {
      effect = 'Each call passes its own, so an override has no effect.';
    }

    this.#show(
      html('h2', {}, printable(node.name)),
      html(
        'p',
        { class: 'hint' },
        traitsOf(node),
        node.module !== null && `; in module ${printable(node.module)}`,
      ),
      html('p', { class: 'effect' }, effect),
      control,
      list('Faults', faults[id]!, (problem) => this.#problem(problem)),
      list('Warnings', warnings[id]!, (warning) => this.#problem(warning, 'problem warned')),
      this.#nodes(
        'Also replaced',
        replaced.filter((each) => each !== id),
      ),
      list('Needs', node.dependencies, (edge) =>
        this.#node(edge.id, edgeLabel({ ...edge, kind: kindOf(edge) })),
      ),
      this.#nodes('Needed by', consumers),
      this.#nodes('Rebuilt', rebuilt),
    );
  }

  #show(...parts: (Element | false)[]): void {
    this.element.replaceChildren(...parts.filter((part) => part !== false));
    this.element.scrollTop = 0;
  }

  #nodes(title: string, ids: number[]): Element | false {
    return list(title, ids, (id) => this.#node(id));
  }

  #node(id: number, label = ''): Element {
    const node = this.index.nodes[id]!;
    return button(
      { class: 'row', title: `${printable(node.name)}\n${traitsOf(node)}` },
      () => this.onPick(id),
      html('i', { class: `swatch ${roleOf(node)}` }),
      html('span', {}, printable(node.name)),
      !!label && html('em', {}, label),
      node.module !== null && html('small', {}, printable(node.module)),
    );
  }

  #problem({ code, message, node }: ProblemDescription, look = 'problem'): Element {
    const content = [html('b', {}, code), printableLines(message).replaceAll('\n  ', '\n')];
    return node === null
      ? html('div', { class: look }, ...content)
      : button({ class: look }, () => this.onPick(node), ...content);
  }
}

/** The colours and lines that this graph uses. */
export function legend({ nodes, edges, faults }: GraphIndex): Element {
  const used = new Set<string>(nodes.map(roleOf));
  if (faults.some(({ length }) => length)) used.add('fault');
  const kinds = [...new Set(edges.map(({ kind }) => kind))].filter((kind) => kind !== 'direct');
  const entry = (look: string, label: string) => html('li', {}, html('i', { class: look }), label);
  return html(
    'ul',
    { class: 'legend', 'aria-label': 'Legend' },
    ...Object.entries(ROLES).map(
      ([role, { label }]) => used.has(role) && entry(`swatch ${role}`, label),
    ),
    entry('line', 'needs'),
    kinds.length > 0 && entry('line dashed', kinds.join(', ')),
    entry('line lit', 'rebuilt'),
  );
}

function list<T>(title: string, items: readonly T[], row: (item: T) => Element): Element | false {
  if (!items.length) return false;
  const rows = html('ul');
  const add = (some: readonly T[]) =>
    some.forEach((item) => rows.append(html('li', {}, row(item))));
  const showRest = () => {
    more.remove();
    add(items.slice(ROWS));
  };
  const more = button({ class: 'more' }, showRest, `Show all ${items.length}`);
  add(items.slice(0, ROWS));
  const heading = html('h3', {}, title, html('span', {}, String(items.length)));
  return html('section', { 'aria-label': title }, heading, rows, items.length > ROWS && more);
}
