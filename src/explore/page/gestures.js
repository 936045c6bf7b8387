// The mouse, the fingers and the keys that move the view.

/**
 * @import { Viewer } from "./viewer.js"
 * @typedef {[number, number]} Point
 * @typedef {{ hover: (at: Point | undefined) => void, click: (at: Point) => void }} Listener
 */

/** A drag shorter than this, in pixels, is a click. */
const SLOP = 6;

/** @returns {Point} */
const middle = () => [innerWidth / 2, innerHeight / 2];
/** @type {(a: Point, b: Point) => Point} */
const between = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
/** @type {(a: Point, b: Point) => number} */
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * @param {Viewer} viewer
 * @param {number} scale
 * @returns {void}
 */
export function zoomOnMiddle(viewer, scale) {
  viewer.move(scale, middle(), middle());
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLElement} box the outline of a dragged rectangle
 * @param {Viewer} viewer
 * @param {Listener} listener
 * @returns {void}
 */
export function listen(canvas, box, viewer, listener) {
  /** @type {Map<number, Point>} the pointers that pan or pinch */
  const holding = new Map();
  /** @type {Point | undefined} */
  let corner;
  let closedPanel = false;
  const endBox = () => {
    corner = undefined;
    box.hidden = true;
  };

  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("pointerleave", () => listener.hover(undefined));
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    closedPanel = document.querySelector(":popover-open") !== null;
    if (event.pointerType === "touch" || event.button !== 0 || event.shiftKey) holding.set(event.pointerId, [event.x, event.y]);
    else corner = [event.x, event.y];
  });
  canvas.addEventListener("pointermove", (event) => {
    const [now, before] = [/** @type {Point} */ ([event.x, event.y]), holding.get(event.pointerId)];
    if (before) {
      const other = [...holding].find(([id]) => id !== event.pointerId)?.[1];
      if (other) viewer.move(Math.max(apart(now, other), 1) / Math.max(apart(before, other), 1), between(before, other), between(now, other), true);
      else viewer.move(1, before, now, true);
      holding.set(event.pointerId, now);
    } else if (corner) {
      box.hidden &&= apart(corner, now) < SLOP;
      const [left, top] = [Math.min(corner[0], now[0]), Math.min(corner[1], now[1])];
      const [width, height] = [Math.abs(corner[0] - now[0]), Math.abs(corner[1] - now[1])];
      Object.assign(box.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    }
    listener.hover(before || !box.hidden ? undefined : now);
  });
  canvas.addEventListener("pointerup", (event) => {
    const now = /** @type {Point} */ ([event.x, event.y]);
    if (corner && apart(corner, now) >= SLOP) {
      const scale = Math.min(innerWidth / Math.abs(corner[0] - now[0]), innerHeight / Math.abs(corner[1] - now[1]));
      viewer.move(scale, between(corner, now), middle());
    } else if (corner && box.hidden && !closedPanel) {
      listener.click(now);
    }
  });
  canvas.addEventListener("lostpointercapture", (event) => {
    holding.delete(event.pointerId);
    endBox();
  });
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // A pinch on a touchpad arrives as a wheel with the control key, in small steps.
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 33) * (event.ctrlKey ? 4 : 1);
      viewer.move(2 ** Math.max(-1, Math.min(1, -pixels / 240)), [event.x, event.y], [event.x, event.y], true);
    },
    { passive: false },
  );

  /** @type {(right: number, down: number) => void} */
  const pan = (right, down) => viewer.move(1, [(right * innerHeight) / 8, (down * innerHeight) / 8], [0, 0], true);
  onKeys({
    ArrowLeft: () => pan(-1, 0),
    ArrowRight: () => pan(1, 0),
    ArrowUp: () => pan(0, -1),
    ArrowDown: () => pan(0, 1),
    "+": () => zoomOnMiddle(viewer, 2),
    "=": () => zoomOnMiddle(viewer, 2),
    "-": () => zoomOnMiddle(viewer, 0.5),
    Escape: endBox,
  });
}

/**
 * Binds plain keys, except while the user types in a field.
 * @param {Record<string, () => void>} actions
 * @returns {void}
 */
export function onKeys(actions) {
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLInputElement) return;
    actions[event.key.length === 1 ? event.key.toLowerCase() : event.key]?.();
  });
}
