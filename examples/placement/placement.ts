// Assigns each file to a node, and reports the totals.
import { createHash } from 'node:crypto';
import { defineModule, inject, injectable, singleton } from 'unthread';
import { setting } from 'unthread/settings';
import { files, Walker } from './files.js';
import { Log, logging } from './logging.js';

export const NODES = setting.list('nodes', {
  description: 'Nodes that share the files',
  default: ['a', 'b', 'c'],
});

/** Rendezvous hashing: removing a node moves only the files that were on it. */
@singleton()
class Ring {
  readonly nodes: string[];

  constructor(@inject(NODES) nodes: string[]) {
    this.nodes = [...new Set(nodes)];
    if (!this.nodes.length) throw new Error('at least one node is needed');
  }

  nodeFor(path: string): string {
    const weighed = this.nodes.map((node) => ({
      node,
      weight: createHash('sha256').update(`${node}\0${path}`).digest('hex'),
    }));
    return weighed.reduce((best, next) => (next.weight > best.weight ? next : best)).node;
  }
}

@injectable()
export class Planner {
  constructor(
    private readonly walker: Walker,
    private readonly ring: Ring,
    private readonly log: Log,
  ) {}

  totals(): Map<string, { files: number; bytes: number }> {
    const totals = new Map(this.ring.nodes.map((node) => [node, { files: 0, bytes: 0 }]));
    for (const { path, bytes } of this.walker.files()) {
      const node = this.ring.nodeFor(path);
      this.log.debug(`${path} -> ${node}`);
      const total = totals.get(node)!;
      total.files += 1;
      total.bytes += bytes;
    }
    return totals;
  }
}

@injectable()
export class Report {
  constructor(private readonly planner: Planner) {}

  render(): string {
    const totals = [...this.planner.totals()];
    const width = Math.max(4, ...totals.map(([node]) => node.length));
    const row = (node: string, files: unknown, bytes: unknown) =>
      `${node.padEnd(width)}${String(files).padStart(8)}${String(bytes).padStart(14)}`;
    const rows = totals.map(([node, { files, bytes }]) => row(node, files, bytes));
    return [row('node', 'files', 'bytes'), ...rows].join('\n');
  }
}

export const placement = defineModule({
  name: 'placement',
  inputs: { nodes: NODES },
  imports: [files, logging],
  providers: [Ring, Planner, Report],
  exports: [Report, Planner],
});
