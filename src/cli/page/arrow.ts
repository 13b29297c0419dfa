// The shape of an arrow on the graph page.
import type { Link, Point } from './scene.js';

/** The path of an arrow: out of one box's side, through its points, into the other's, with its head. */
export function arrowPath({ from, to, via = [] }: Link): string {
  const forward = to.x >= from.x + from.width;
  const backward = from.x >= to.x + to.width;
  // Any other arrow is set off the middle, so that both halves of a cycle show.
  const drop = forward ? 0 : 9;
  const start = { x: from.x + (backward ? 0 : from.width), y: from.y + from.height / 2 + drop };
  const end = {
    x: to.x + (forward ? -1 : to.width + 1),
    y: to.y + to.height / 2 + (backward ? drop : -drop),
  };

  let path = `M${at(start)}`;
  if (forward || backward) {
    let last: Point = start;
    for (const next of [...via.map(({ x, y }) => ({ x, y: y + drop })), end]) {
      const x = (last.x + next.x) / 2;
      path += `C${at({ x, y: last.y })} ${at({ x, y: next.y })} ${at(next)}`;
      last = next;
    }
  } else {
    // Within one column, or from a box to itself, it swings out to the right.
    const x = Math.max(start.x, end.x) + 36;
    path += `C${at({ x, y: start.y })} ${at({ x, y: end.y })} ${at(end)}`;
  }
  const back = forward ? -6 : 6;
  return `${path}m${back} -4l${-back} 4l${back} 4`;
}

function at({ x, y }: Point): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}
