// The words that the command's outputs share.
import type { NodeDescription } from 'unthread/core';
import { printable, printableLines } from '../shared/printable.js';
import type { Entry, Location } from './report.js';

/** What decides a node's colour and shape, in every format. */
export type Role = NodeDescription['lifetime'] | 'root' | 'fault';

/** Each role's name in a legend, and its colours on a light background. */
export const ROLES: Record<Role, { label: string; fill: string; stroke: string }> = {
  singleton: { label: 'singleton', fill: '#dbeafe', stroke: '#2563eb' },
  scoped: { label: 'scoped', fill: '#d1fae5', stroke: '#059669' },
  resolution: { label: 'per resolution', fill: '#f3e8ff', stroke: '#9333ea' },
  transient: { label: 'transient', fill: '#f1f5f9', stroke: '#64748b' },
  constant: { label: 'value', fill: '#f5ebe0', stroke: '#9a6b3f' },
  root: { label: 'root value', fill: '#fef3c7', stroke: '#d97706' },
  fault: { label: 'fault', fill: '#fee2e2', stroke: '#dc2626' },
};

/** A root value is an input that no `with` has bound, or a default that the root may replace. */
export function roleOf({ kind, lifetime, module }: NodeDescription): Role {
  if (kind === 'fault') return 'fault';
  return kind === 'default' || (kind === 'input' && module === null) ? 'root' : lifetime;
}

const KINDS: Partial<Record<NodeDescription['kind'], string>> = {
  factory: 'factory',
  default: 'default',
  alias: 'alias',
  wrap: 'wrap',
};
/** These have no lifetime of ours to tell. */
const ORIGINS: Partial<Record<NodeDescription['kind'], string>> = {
  perScope: 'bound by each scope',
  argument: 'factory argument',
  parent: 'from the tsyringe parent',
  fault: 'unresolved',
};

/** A few words on what a node is, such as `transient, class Disk, private`. */
export function traitsOf(node: NodeDescription): string {
  const { kind, name, className } = node;
  // A plain alias hands on an instance that has a lifetime of its own.
  const handsOn = kind === 'alias' && node.lifetime === 'transient';
  return [
    !handsOn && (ORIGINS[kind] ?? ROLES[roleOf(node)].label),
    KINDS[kind],
    kind === 'input' && node.module !== null && 'bound by with()',
    className !== null && className !== name && `class ${printable(className)}`,
    node.key !== undefined && `key ${printable(node.key)}`,
    node.overrides && `overrides ${node.overrides.map(printable).join(' and ')}`,
    node.shared && 'shared',
    node.async && 'async',
    !node.exported && 'private',
  ]
    .filter(Boolean)
    .join(', ');
}

/** What an arrow is labelled with: its key in named `deps`, and its kind unless that is plain. */
export function edgeLabel({ name, kind }: { name?: string | undefined; kind: string }): string {
  return [name !== undefined && printable(name), kind !== 'direct' && kind]
    .filter(Boolean)
    .join(': ');
}

/** `file:line:column`. A name that begins oddly gets `./`, so that no tool takes the line for a command. */
export function placeText({ file, line, column }: Location): string {
  return `${/^[\p{L}\p{N}_.]/u.test(file) ? '' : './'}${printable(file)}:${line}:${column}`;
}

/** A line break that does not begin one of a message's details. It comes from a name. */
const STRAY_BREAK = /\n(?! {2}(?:Called through|Path|Module|Fix): )/g;

/** A fault or warning. Its place begins the line, so that terminals and editors link it. */
export function entryText({ location, code, message }: Entry, isWarning: boolean): string {
  const text = printableLines(message).replace(STRAY_BREAK, '\\n');
  return `${location ? `${placeText(location)} ` : ''}${isWarning ? 'Warning ' : ''}[${code}] ${text}`;
}

/** Indented JSON that is safe to show in a terminal, and parses back to the very same names. */
export function toJson(data: unknown): string {
  return printableLines(JSON.stringify(data, null, 2));
}

/** `1 fault`, `2 faults`, `1,000 faults`. */
export function count(amount: number | bigint, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${Number(amount) === 1 ? '' : 's'}`;
}
