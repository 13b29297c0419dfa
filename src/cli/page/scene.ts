// The geometry that layout and drawing share.

/** A place in the drawing. */
export interface Point {
  x: number;
  y: number;
}

/** A rectangle, by its top left corner. A layout reads its size and sets its place. */
export interface Box extends Point {
  width: number;
  height: number;
}

/** The frame of a module, which a layout draws round its members. */
export interface Frame extends Box {
  readonly members: Box[];
}

/** An arrow. A layout may give it points to pass through. */
export interface Link {
  readonly from: Box;
  readonly to: Box;
  via?: Point[];
}

/** All that is to be placed. */
export interface Scene {
  readonly frames: Frame[];
  /** The boxes outside every frame. */
  readonly loose: Box[];
  readonly links: Link[];
}

/** The room between a frame and its members. The top holds its title. */
export const PADDING = { side: 16, top: 34 };

/** Draws a frame round its members, wherever they are. */
export function enclose(frame: Frame): void {
  const { x, y, width, height } = boundsOf(frame.members);
  frame.x = x - PADDING.side;
  frame.y = y - PADDING.top;
  frame.width = width + 2 * PADDING.side;
  frame.height = height + PADDING.top + PADDING.side;
}

/** The smallest box round `boxes`. */
export function boundsOf(boxes: readonly Box[]): Box {
  let [left, top, right, bottom] = boxes.length
    ? [Infinity, Infinity, -Infinity, -Infinity]
    : [0, 0, 0, 0];
  for (const { x, y, width, height } of boxes) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}
