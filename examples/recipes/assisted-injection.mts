// Two search trees, each with a list of nodes that its helpers share.
import { createContainer, factory, inject, injectable, token } from 'unthread';

interface TreeNode {
  key: number;
  left?: number;
  right?: number;
}
const NODES = token<TreeNode[]>('nodes');

@injectable()
class Inserter {
  constructor(@inject(NODES) private nodes: TreeNode[]) {}

  insert(key: number, at: number | undefined): number {
    const node = at === undefined ? undefined : this.nodes[at];
    if (!node) return this.nodes.push({ key }) - 1;
    const side = key < node.key ? 'left' : 'right';
    node[side] = this.insert(key, node[side]);
    return at!;
  }
}

@injectable()
class Walker {
  constructor(@inject(NODES) private nodes: TreeNode[]) {}

  keys(at: number | undefined): number[] {
    const node = at === undefined ? undefined : this.nodes[at];
    return node ? [...this.keys(node.left), node.key, ...this.keys(node.right)] : [];
  }
}

@injectable()
class Tree {
  constructor(
    private inserter: Inserter,
    private walker: Walker,
  ) {}

  add(...keys: number[]): this {
    for (const key of keys) this.inserter.insert(key, 0);
    return this;
  }

  sorted = () => this.walker.keys(0);
}

// Each call binds NODES for one Tree and for the transient objects beneath it.
const makeTree = createContainer().resolve(factory(Tree, [NODES]));
const [small, large] = [makeTree([]).add(2, 3, 1), makeTree([]).add(30, 10, 20)];
console.log(small.sorted(), large.sorted());
