// The mouse, the fingers, the keys and the two buttons that move the view.

import { hush, onKeys, part, takesText } from "./dom.js";

/**
 * @import { Flight } from "./flight.js"
 * @import { Point } from "./screen.js"
 * @import { Viewer } from "./viewer.js"
 * @typedef {{ hover: (at: Point | undefined) => void, click: (at: Point, isTouch: boolean) => void }} Listener
 * @typedef {{ start: Point, last: Point, pans: boolean, hasMoved: boolean, leavesAField: boolean }} Press
 */

/** A drag shorter than this, in pixels, is a click or a hold. */
const SLOP = 8;
const DEGREES_A_KEY = 5;

/** @type {(a: Point, b: Point) => Point} */
const between = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
/** @type {(a: Point, b: Point) => number} */
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * @param {Point} corner
 * @param {Point} opposite
 * @returns {void}
 */
function showBox(corner, opposite) {
  const [left, top] = [0, 1].map((axis) => `${Math.min(corner[axis], opposite[axis])}px`);
  const [width, height] = [0, 1].map((axis) => `${Math.abs(corner[axis] - opposite[axis])}px`);
  Object.assign(part("box").style, { left, top, width, height });
  part("box").hidden = false;
}

/**
 * @param {Viewer} viewer
 * @param {Flight} flight
 * @param {Listener} listener
 * @returns {void}
 */
function listenToPointers(viewer, flight, listener) {
  const { screen } = viewer;
  const { canvas } = screen;
  /** @type {Map<number, Press>} */
  const presses = new Map();
  const release = () => {
    flight.stop();
    part("box").hidden = true;
  };

  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("pointerleave", (event) => {
    flight.pointer = undefined;
    if (event.pointerType !== "touch") listener.hover(undefined);
  });
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    const start = screen.pointOf(event);
    const isSecondary = event.button !== 0 || event.shiftKey;
    // Such a press applies what was typed, and is no click on the picture.
    const leavesAField = takesText(document.activeElement);
    presses.set(event.pointerId, { start, last: start, pans: isSecondary || event.pointerType === "touch", hasMoved: false, leavesAField });
    if (leavesAField) canvas.focus();
    hush();
    flight.pointer = start;
    if (presses.size === 1) return flight.startIfHeld(isSecondary ? -1 : 1);
    flight.stop();
    for (const press of presses.values()) press.hasMoved = true;
  });
  canvas.addEventListener("pointermove", (event) => {
    const now = screen.pointOf(event);
    const press = presses.get(event.pointerId);
    flight.pointer = now;
    if (!press) return listener.hover(flight.isFlying ? undefined : now);
    if (flight.isFlying || (!press.hasMoved && apart(press.start, now) < SLOP)) return;
    flight.stop();
    listener.hover(undefined);
    const other = [...presses.values()].find((other) => other !== press)?.last;
    if (other) {
      const scale = Math.max(apart(now, other), 1) / Math.max(apart(press.last, other), 1);
      viewer.move(scale, between(press.last, other), between(now, other), true);
    } else if (press.pans) {
      viewer.move(1, press.last, now, true);
    } else {
      showBox(press.start, now);
    }
    Object.assign(press, { last: now, hasMoved: true });
  });
  canvas.addEventListener("pointerup", (event) => {
    const now = screen.pointOf(event);
    const press = presses.get(event.pointerId);
    if (!press || flight.hasFlown) return;
    if (!press.pans && apart(press.start, now) >= SLOP) {
      const scale = Math.min(canvas.clientWidth / Math.abs(press.start[0] - now[0]), canvas.clientHeight / Math.abs(press.start[1] - now[1]));
      viewer.move(scale, between(press.start, now), screen.middle);
    } else if (!press.hasMoved && !press.leavesAField && event.button === 0) {
      listener.click(now, event.pointerType === "touch");
    }
  });
  canvas.addEventListener("lostpointercapture", (event) => {
    presses.delete(event.pointerId);
    release();
  });
  onKeys({
    Escape() {
      presses.clear();
      release();
    },
  });
}

/**
 * @param {Viewer} viewer
 * @param {Flight} flight
 * @param {Listener} listener
 * @returns {void}
 */
export function listen(viewer, flight, listener) {
  const { screen } = viewer;
  listenToPointers(viewer, flight, listener);
  /** @type {(event: WheelEvent) => void} */
  const onWheel = (event) => {
    event.preventDefault();
    // A pinch on a touchpad arrives as a wheel with the control key, in small steps.
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 33) * (event.ctrlKey ? 4 : 1);
    viewer.move(2 ** Math.max(-1, Math.min(1, -pixels / 240)), screen.pointOf(event), screen.pointOf(event), true);
  };
  screen.canvas.addEventListener("wheel", onWheel, { passive: false });

  /** @type {(doublings: number, isContinuous?: boolean) => void} */
  const zoom = (doublings, isContinuous) => viewer.move(2 ** doublings, screen.middle, screen.middle, isContinuous);
  for (const [id, direction] of Object.entries({ in: 1, out: -1 })) {
    const button = part(id);
    button.onpointerdown = () => flight.startIfHeld(direction);
    button.onpointerup = button.onpointerleave = button.onpointercancel = () => flight.stop();
    button.oncontextmenu = (event) => event.preventDefault();
    // A click from the keyboard has no detail.
    button.onclick = (event) => (flight.hasFlown && event.detail > 0) || zoom(direction);
  }

  /** @type {(right: number, down: number) => void} */
  const pan = (right, down) => viewer.move(1, [(right * screen.middle[1]) / 4, (down * screen.middle[1]) / 4], [0, 0], true);
  /** @type {(doublings: number) => (event: KeyboardEvent) => void} a key that is held is one step */
  const zoomKey = (doublings) => (event) => {
    if (!event.repeat) viewer.endGesture();
    zoom(doublings, true);
  };
  /** @type {(degrees: number) => void} */
  const turn = (degrees) => viewer.change((flags) => ({ rotate: String((Number(flags.rotate ?? 0) + degrees) % 360) }), { gesture: "turn" });
  onKeys({
    ArrowLeft: () => pan(-1, 0),
    ArrowRight: () => pan(1, 0),
    ArrowUp: () => pan(0, -1),
    ArrowDown: () => pan(0, 1),
    "+": zoomKey(1),
    "=": zoomKey(1),
    "-": zoomKey(-1),
    "[": () => turn(DEGREES_A_KEY),
    "]": () => turn(-DEGREES_A_KEY),
  });
}
