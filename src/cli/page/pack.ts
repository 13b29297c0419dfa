// Lays out a large graph in parts, and packs them together.
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import {
  boundsOf,
  enclose,
  type Box,
  type Frame,
  type Link,
  type Point,
  type Scene,
} from './scene.js';

/** What moves as one: a frame with the loose boxes that only it needs, or all other loose boxes. */
interface Block extends Box {
  readonly frame?: Frame;
  readonly loose: Box[];
  readonly links: Link[];
}

const BOX_GAP = { x: 48, y: 14 };
const BLOCK_GAP = { x: 72, y: 56 };
/** The most arrows that dagre is given at once. Its time grows much faster than their number. */
const MOST_LINKS = 600;

/** Lays out a scene of any size, module by module, in about the shape of a screen. */
export function pack(scene: Scene): void {
  const blockOf = blocksOf(scene);
  const between: Link[] = [];
  for (const link of scene.links) {
    const [from, to] = [blockOf.get(link.from)!, blockOf.get(link.to)!];
    if (from === to) from.links.push(link);
    else between.push({ from, to });
  }

  const blocks = [...new Set(blockOf.values())];
  for (const block of blocks) {
    const { frame, loose, links } = block;
    stack(loose, links, BOX_GAP);
    if (frame) {
      stack(frame.members, links, BOX_GAP);
      enclose(frame);
      for (const box of loose) box.x += frame.x + frame.width + BOX_GAP.x / 2;
    }
    const { x, y, width, height } = boundsOf(frame ? [frame, ...loose] : loose);
    move([...(frame?.members ?? []), ...loose], { x: -x, y: -y });
    Object.assign(block, { width, height });
  }
  stack(blocks, between, BLOCK_GAP);
  for (const [box, block] of blockOf) move([box], block);
  scene.frames.forEach(enclose);
}

function blocksOf({ frames, loose, links }: Scene): Map<Box, Block> {
  const create = (frame?: Frame): Block => ({ ...boundsOf([]), frame, loose: [], links: [] });
  const blockOf = new Map<Box, Block>();
  for (const block of frames.map((frame) => create(frame))) {
    for (const box of block.frame!.members) blockOf.set(box, block);
  }

  const shared = create();
  const homes = new Map<Box, Block>();
  for (const { from, to } of links) {
    const home = blockOf.get(from) ?? shared;
    homes.set(to, (homes.get(to) ?? home) === home ? home : shared);
  }
  for (const box of loose) {
    const home = homes.get(box) ?? shared;
    home.loose.push(box);
    blockOf.set(box, home);
  }
  return blockOf;
}

function move(boxes: Box[], by: Point): void {
  for (const box of boxes) Object.assign(box, { x: box.x + by.x, y: box.y + by.y });
}

/** Stacks each layer into columns, in a block about as wide as a screen is for its height. */
function stack(boxes: Box[], links: Link[], gap: Point): void {
  const area = boxes.reduce((sum, box) => sum + (box.width + gap.x) * (box.height + gap.y), 0);
  const tallest = Math.max(Math.sqrt(area / 1.3), 300);
  const place = (layers: Box[][]) => {
    let [x, y, width] = [0, 0, 0];
    for (const layer of layers) {
      for (const box of layer) {
        if (y && (box === layer[0] || y + box.height / 2 > tallest)) {
          [x, y, width] = [x + width + gap.x, 0, 0];
        }
        Object.assign(box, { x, y });
        y += box.height + gap.y;
        width = Math.max(width, box.width);
      }
    }
    return boundsOf(boxes);
  };
  const own = new Set(boxes);
  const layers = layersOf(
    boxes,
    links.filter(({ from, to }) => own.has(from) && own.has(to)),
  );
  // A long chain would make a ribbon, so there the layers share columns.
  if (place(layers).width > Math.max(1400, 2.2 * tallest)) place([layers.flat()]);
}

/** Layers from consumers to dependencies, each in the order in which dagre finds fewest crossings. */
function layersOf(boxes: Box[], links: Link[]): Box[][] {
  const depths = depthsOf(boxes, links);
  const ids = new Map(boxes.map((box, id) => [box, `b${id}`]));
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>().setGraph({ ranker: 'longest-path' });
  for (const id of ids.values()) graph.setNode(id, { width: 1, height: 1 });
  // The cost lies in arrows that span layers, so dagre sees only some of those between neighbours.
  const short = links.filter(({ from, to }) => depths.get(to)! - depths.get(from)! === 1);
  for (const { from, to } of short) {
    if (graph.edgeCount() < MOST_LINKS) graph.setEdge(ids.get(from)!, ids.get(to)!, {});
  }
  if (short.length) layout(graph);

  const layers: Box[][] = [];
  const across = (box: Box) => graph.node(ids.get(box)!).x ?? 0;
  for (const box of boxes.toSorted((a, b) => across(a) - across(b))) {
    (layers[depths.get(box)!] ??= []).push(box);
  }
  return layers.filter(Boolean);
}

/** The longest way down to each box. A cycle is entered at its first box. */
function depthsOf(boxes: Box[], links: Link[]): Map<Box, number> {
  const facts = new Map(boxes.map((box) => [box, { depth: 0, waiting: 0, needs: [] as Box[] }]));
  for (const { from, to } of links) {
    facts.get(from)!.needs.push(to);
    facts.get(to)!.waiting++;
  }
  const depths = new Map<Box, number>();
  for (const start of [...boxes.filter((box) => !facts.get(box)!.waiting), ...boxes]) {
    const ready = [start];
    for (const box of ready) {
      if (depths.has(box)) continue;
      const { depth, needs } = facts.get(box)!;
      depths.set(box, depth);
      for (const needed of needs) {
        const next = facts.get(needed)!;
        next.depth = Math.max(next.depth, depth + 1);
        if (!--next.waiting) ready.push(needed);
      }
    }
  }
  return depths;
}
