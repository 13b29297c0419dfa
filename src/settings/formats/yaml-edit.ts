import { isCollection, isMap, isPair, isScalar, stringify, type ParsedNode } from 'yaml';
import { indentAt, replaceValue, type Span } from './comments.js';
import type { Edit } from './format.js';
import { inline } from './json.js';

// One line for each scalar, and quotes on what a YAML 1.1 reader would take for a boolean or a date.
const STYLE = {
  aliasDuplicateObjects: false,
  blockQuote: false,
  compat: 'yaml-1.1',
  doubleQuotedAsJSON: true,
  flowCollectionPadding: false,
  lineWidth: 0,
} as const;

/** Edits the text in place, because printing the document again would reformat all of it. */
export function editYaml(
  text: string,
  root: ParsedNode | null,
  comments: readonly Span[],
  name: string,
  value: unknown,
): Edit[] {
  const map = isMap(root) ? root : undefined;
  const pair = map?.items.find(({ key }) => isScalar(key) && key.source === name);
  const written = map?.flow ? inline(value) : oneLine(value, pair?.value);
  if (!pair) return [append(text, root, `${oneLine(name)}: ${written}`)];

  const { key, value: old } = pair;
  const colon = /^[ \t]*:/.exec(text.slice(key.range[1]))?.[0];
  const afterKey = key.range[1] + (colon?.length ?? 0);
  if (!old || old.range[0] === old.range[1]) {
    return [{ start: afterKey, end: afterKey, text: `${colon ? '' : ':'} ${written}` }];
  }

  const span = { start: old.range[0], end: endOf(old, text) };
  let lines = [written];
  let indent = indentAt(text, span.start);
  if (isCollection(old) && !old.flow) {
    span.end += /^[ \t]+#[^\r\n]*/.exec(text.slice(span.end))?.[0].trimEnd().length ?? 0;
    const block = blockLines(value);
    if (block) lines = block;
    // Only a list may stand at the indentation of its key.
    if (indent === indentAt(text, key.range[0]) && !(block && Array.isArray(value))) {
      lines = lines.map((line) => `  ${line}`);
    }
  } else if (isCollection(old) && text.slice(span.start, span.end).includes('\n')) {
    lines = JSON.stringify(value, null, 2).split('\n');
    indent = `${indentAt(text, key.range[0])}  `;
  }
  const inside = comments.filter(({ start }) => start >= span.start && start < span.end);
  return [
    ...withoutTag(text, afterKey, old),
    ...replaceValue(text, key.range[0], span, inside, lines, indent),
  ];
}

function oneLine(value: unknown, old?: ParsedNode | null): string {
  const quoted = isScalar(old) && typeof value === 'string' && old.type?.startsWith('QUOTE');
  const defaultStringType = quoted ? old.type : 'PLAIN';
  const line = stringify(value, { ...STYLE, collectionStyle: 'flow', defaultStringType }).slice(
    0,
    -1,
  );
  return line.includes('\n') ? inline(value) : line;
}

function blockLines(value: unknown): string[] | undefined {
  if (typeof value !== 'object' || !value || !Object.keys(value).length) return undefined;
  const multiLine = /\\n/.test(JSON.stringify(value));
  const defaultStringType = multiLine ? 'QUOTE_DOUBLE' : 'PLAIN';
  return stringify(value, { ...STYLE, defaultStringType })
    .slice(0, -1)
    .split('\n');
}

/** Where a node's own text ends. A block's range also covers the comments and blank lines after it. */
function endOf(node: ParsedNode, text: string): number {
  if (isCollection(node) && !node.flow) {
    const last = node.items.at(-1)!;
    return endOf(isPair(last) ? (last.value ?? last.key) : last, text);
  }
  let end = node.range[1];
  while (/[ \t\r\n]/.test(text[end - 1] ?? '')) end--;
  return end;
}

/** A tag such as `!!str` describes the old value. */
function withoutTag(text: string, afterKey: number, old: ParsedNode): Edit[] {
  const tag = old.tag && /(?<=^[^#]*\s)!\S*[ \t]*/.exec(text.slice(afterKey, old.range[0]));
  if (!tag) return [];
  return [{ start: afterKey + tag.index, end: afterKey + tag.index + tag[0].length, text: '' }];
}

function append(text: string, root: ParsedNode | null, pair: string): Edit {
  const last = isMap(root) ? root.items.at(-1) : undefined;
  if (isMap(root) && root.flow) {
    const at = last ? (last.value ?? last.key).range[1] : root.range[0] + 1;
    return { start: at, end: at, text: last ? `, ${pair}` : pair };
  }
  const from = root?.range[last ? 1 : 0] ?? 0;
  const marker = text.slice(from).search(/^(\.\.\.|---)(\s|$)/m);
  const at = marker < 0 ? text.length : from + marker;
  const line = (last ? indentAt(text, last.key.range[0]) : '') + pair;
  return { start: at, end: at, text: at && text[at - 1] !== '\n' ? `\n${line}` : `${line}\n` };
}
