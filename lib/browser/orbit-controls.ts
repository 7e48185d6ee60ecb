import * as z from 'zod/mini';
import { moveOrbit, type Orbit, type OrbitMove } from '../math/camera.js';
import { clamp } from '../math/scalars.js';
import { callback, custom, options, parse } from '../schema.js';

const schema = options({
  /** Called after each move, for a page that draws only when something has changed. */
  onChange: callback<(orbit: Orbit) => void>(),
});

const elementSchema = custom<HTMLElement>(
  'an HTML element',
  (value) => typeof (value as HTMLElement | undefined)?.setPointerCapture === 'function',
);

/** What `orbitControls` takes after the first orbit. */
export type OrbitControlsOptions = z.input<typeof schema>;

/** An orbit that follows the pointer. */
export interface OrbitControls {
  /** Where the camera is now. Assign to it to move the camera yourself. */
  orbit: Orbit;
  /** Stops listening, and gives the element its own touch gestures back. */
  stop(): void;
}

type Point = readonly [x: number, y: number];

/** Pixels for each unit of a wheel event, by its `deltaMode`: pixels, lines and pages. */
const WHEEL_UNITS = [1, 16, 400];
const WHEEL_PIXELS_TO_DOUBLE = 500;
/** How many times nearer or farther than the scene's radius the camera may go. */
const ZOOM_RANGE = 1000;

const gap = (a: Point, b: Point): number => Math.max(1, Math.hypot(a[0] - b[0], a[1] - b[1]));

/** What one pointer's step means. `other` is where a second finger rests. */
function moveOf(event: PointerEvent, from: Point, height: number, other?: Point): OrbitMove {
  const to: Point = [event.clientX, event.clientY];
  const [right, down] = [(to[0] - from[0]) / height, (to[1] - from[1]) / height];
  if (other) return { pan: [-right / 2, down / 2], zoom: gap(to, other) / gap(from, other) };
  if (event.shiftKey || event.buttons > 1) return { pan: [-right, down] };
  return { yaw: -right * Math.PI, pitch: down * Math.PI };
}

/**
 * Moves an orbit by the pointer. Dragging turns it, and the wheel or a pinch zooms. Dragging with
 * Shift, another button or two fingers pans.
 */
export function orbitControls(
  element: HTMLElement,
  start: Orbit,
  given: OrbitControlsOptions = {},
): OrbitControls {
  parse(elementSchema, element, 'orbitControls');
  const { onChange } = parse(schema, given, 'orbitControls');
  const listening = new AbortController();
  const { touchAction } = element.style;
  const pointers = new Map<number, Point>();
  const controls: OrbitControls = {
    orbit: moveOrbit(start, {}),
    stop() {
      if (!listening.signal.aborted) element.style.touchAction = touchAction;
      listening.abort();
    },
  };

  function apply({ zoom = 1, ...move }: OrbitMove): void {
    const { distance, radius } = controls.orbit;
    const allowed = clamp(distance / zoom, radius / ZOOM_RANGE, radius * ZOOM_RANGE);
    controls.orbit = moveOrbit(controls.orbit, { ...move, zoom: distance / allowed });
    onChange?.(controls.orbit);
  }

  const listener = { signal: listening.signal, passive: false };
  function on<Name extends keyof HTMLElementEventMap>(
    name: Name,
    handle: (event: HTMLElementEventMap[Name]) => unknown,
  ): void {
    element.addEventListener(name, handle, listener);
  }

  element.style.touchAction = 'none';
  on('pointerdown', ({ pointerId, clientX, clientY }) => {
    pointers.set(pointerId, [clientX, clientY]);
    element.setPointerCapture(pointerId);
  });
  on('pointermove', (event) => {
    const from = pointers.get(event.pointerId);
    if (!from) return;
    const other = [...pointers.values()].find((point) => point !== from);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    apply(moveOf(event, from, element.clientHeight || 1, other));
  });
  on('pointerup', ({ pointerId }) => pointers.delete(pointerId));
  on('pointercancel', ({ pointerId }) => pointers.delete(pointerId));
  on('contextmenu', (event) => event.preventDefault());
  on('wheel', (event) => {
    event.preventDefault();
    apply({ zoom: 2 ** ((-event.deltaY * WHEEL_UNITS[event.deltaMode]) / WHEEL_PIXELS_TO_DOUBLE) });
  });
  return controls;
}
