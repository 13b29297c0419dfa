// Pans and zooms the drawing.
import { button, html, svg } from './dom.js';
import type { Box, Point } from './scene.js';

const MARGIN = 28;
const LARGEST_FIT = 1.25;
const LARGEST = 3;
/** Below this scale names cannot be read. */
const LEGIBLE = 0.6;
/** A press that moves less than this many pixels is a click. */
const SLOP = 4;

/** A window on a drawing, moved by dragging and zoomed by the wheel, a pinch or its buttons. */
export class Viewport {
  readonly element: HTMLElement;
  readonly #canvas = svg('svg', { 'aria-label': 'Dependency graph' });
  readonly #stage = this.#canvas.appendChild(svg('g'));
  #bounds: Box = { x: 0, y: 0, width: 0, height: 0 };
  #view = { x: 0, y: 0, scale: 1 };
  #isFitted = true;

  /** `onPick` gets the id of the node that was clicked, or nothing for the background. */
  constructor(onPick: (id?: number) => void) {
    const controls = html(
      'div',
      { class: 'zoom' },
      button({ 'aria-label': 'Zoom out' }, () => this.#zoom(1 / 1.4), '−'),
      button({ 'aria-label': 'Zoom in' }, () => this.#zoom(1.4), '+'),
      button({}, () => this.fit(), 'Fit'),
    );
    this.element = html('main', {}, this.#canvas, controls);
    new ResizeObserver(() => this.#isFitted && this.fit()).observe(this.element);
    this.#listen(onPick);
  }

  /** Replaces the drawing, and shows all of it. */
  show(content: SVGElement, bounds: Box): void {
    this.#stage.replaceChildren(content);
    this.#bounds = bounds;
    this.fit();
  }

  /** Shows the whole drawing, and keeps doing so as the window changes. */
  fit(): void {
    this.#centre(this.#bounds, this.#fittingScale());
    this.#isFitted = true;
  }

  /** Moves and zooms only if a box is out of sight or too small to read. */
  reveal(box: Box): void {
    const { x, y, scale } = this.#view;
    const { clientWidth, clientHeight } = this.element;
    const [left, top] = [x + box.x * scale, y + box.y * scale];
    const [right, bottom] = [left + box.width * scale, top + box.height * scale];
    if (scale < LEGIBLE) this.#centre(box, 0.9);
    else if (left < 0 || top < 0 || right > clientWidth || bottom > clientHeight) {
      this.#centre(box, scale);
    }
  }

  #listen(onPick: (id?: number) => void): void {
    const canvas = this.#canvas;
    const idAt = ({ target }: Event) => {
      const id = (target as Element).closest<SVGElement>('.node')?.dataset.id;
      return id === undefined ? undefined : Number(id);
    };
    const pointers = new Map<number, Point>();
    let travelled = 0;

    canvas.addEventListener('pointerdown', (event) => {
      if (event.button === 0) pointers.set(event.pointerId, this.#pointOf(event));
      travelled = 0;
    });
    addEventListener('pointermove', (event) => {
      const [last, now] = [pointers.get(event.pointerId), this.#pointOf(event)];
      if (!last) return;
      const other = [...pointers.values()].find((point) => point !== last);
      pointers.set(event.pointerId, now);
      travelled += distance(last, now);
      if (other) this.#zoom(distance(now, other) / (distance(last, other) || 1), other);
      else if (travelled >= SLOP) {
        const { x, y, scale } = this.#view;
        this.#set(x + now.x - last.x, y + now.y - last.y, scale);
      }
    });
    for (const type of ['pointerup', 'pointercancel'] as const) {
      addEventListener(type, (event) => pointers.delete(event.pointerId));
    }
    canvas.addEventListener('click', (event) => travelled < SLOP && onPick(idAt(event)));
    canvas.addEventListener('keydown', (event) => {
      if (event.key === 'Enter' || event.key === ' ') onPick(idAt(event));
    });
    canvas.addEventListener(
      'wheel',
      (event) => {
        event.preventDefault();
        // A trackpad's pinch arrives as a wheel with Control held, in much smaller steps.
        const rate = event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.002;
        this.#zoom(Math.exp(-event.deltaY * rate), this.#pointOf(event));
      },
      { passive: false },
    );
  }

  #pointOf({ clientX, clientY }: MouseEvent): Point {
    return { x: clientX - this.element.offsetLeft, y: clientY - this.element.offsetTop };
  }

  #fittingScale(): number {
    const { clientWidth, clientHeight } = this.element;
    const across = Math.max(clientWidth - 2 * MARGIN, 1) / this.#bounds.width;
    const down = Math.max(clientHeight - 2 * MARGIN, 1) / this.#bounds.height;
    return Math.min(across, down, LARGEST_FIT);
  }

  #centre({ x, y, width, height }: Box, scale: number): void {
    const { clientWidth, clientHeight } = this.element;
    this.#set(
      clientWidth / 2 - (x + width / 2) * scale,
      clientHeight / 2 - (y + height / 2) * scale,
      scale,
    );
  }

  #zoom(
    factor: number,
    about = { x: this.element.clientWidth / 2, y: this.element.clientHeight / 2 },
  ): void {
    const { x, y, scale } = this.#view;
    const next = Math.min(Math.max(scale * factor, this.#fittingScale() / 2), LARGEST);
    const ratio = next / scale;
    this.#set(about.x - (about.x - x) * ratio, about.y - (about.y - y) * ratio, next);
  }

  #set(x: number, y: number, scale: number): void {
    this.#view = { x, y, scale };
    this.#isFitted = false;
    this.#stage.setAttribute('transform', `translate(${x} ${y}) scale(${scale})`);
    // In steps, because each change restyles the whole drawing.
    this.#stage.style.setProperty('--distance', String(Math.max(1, Math.round(2 / scale) / 2)));
  }
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
