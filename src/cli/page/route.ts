// Places the boxes of a graph, and routes its arrows.
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import { enclose, type Box, type Point, type Scene } from './scene.js';

/** Beyond these, a layout in one piece takes too long or is too sparse to read. */
const MOST = { boxes: 60, links: 120, width: 3400, height: 2400 };

/**
 * Lays out a small scene in one piece, with arrows that go round its boxes. It returns `false`, and
 * changes nothing, if the scene is not suited to that.
 */
export function route({ frames, loose, links }: Scene): boolean {
  const boxes = [...loose, ...frames.flatMap(({ members }) => members)];
  if (boxes.length > MOST.boxes || links.length > MOST.links) return false;

  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ compound: true });
  graph.setGraph({ rankdir: 'LR', ranksep: frames.length ? 46 : 70, nodesep: 24, edgesep: 22 });
  const ids = new Map(boxes.map((box, index) => [box, `b${index}`]));
  for (const [{ width, height }, id] of ids) graph.setNode(id, { width, height });
  for (const [index, { members }] of frames.entries()) {
    for (const member of members) graph.setParent(ids.get(member)!, `f${index}`);
    graph.setNode(`f${index}`, { width: 0, height: 0 });
  }
  const routed = links.filter(({ from, to }) => from !== to);
  for (const { from, to } of routed) graph.setEdge(ids.get(from)!, ids.get(to)!, {});
  try {
    layout(graph);
  } catch {
    // Dagre gives up on some nested graphs.
    return false;
  }
  const size = graph.graph();
  if (!(size.width! <= MOST.width && size.height! <= MOST.height)) return false;

  const columns = new Map<number, number>();
  for (const [box, id] of ids) {
    const { x, y } = graph.node(id) as Point;
    Object.assign(box, { x: x - box.width / 2, y: y - box.height / 2 });
    columns.set(Math.round(x), Math.max(columns.get(Math.round(x)) ?? 0, box.width));
  }
  frames.forEach(enclose);
  for (const link of routed) {
    const { points } = graph.edge(ids.get(link.from)!, ids.get(link.to)!);
    link.via = lanes([centreOf(link.from), ...points!.slice(1, -1), centreOf(link.to)], columns);
  }
  return true;
}

/**
 * Dagre keeps a lane free wherever an arrow crosses a column of boxes. Running level along each, and
 * bending only between columns, an arrow never passes behind a box. `columns` has widths by centre.
 */
function lanes(points: Point[], columns: Map<number, number>): Point[] {
  const direction = Math.sign(points.at(-1)!.x - points[0]!.x);
  const ends = points.flatMap(({ x, y }) => {
    const half = (direction * (columns.get(Math.round(x)) ?? 0)) / 2;
    return half ? [x - half, x + half].map((end) => ({ x: end, y })) : [];
  });
  return ends.slice(1, -1);
}

function centreOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}
