// The picture in the window: the current view, the moves not yet applied to it, and the passes that draw it.

import { ask, changed } from "./server.js";

/**
 * A point at p, in units of the window's height from its middle, goes to scale·p + (x, y).
 * @typedef {{ scale: number, x: number, y: number }} Move
 * @typedef {{ address: string, zoom: string, command: string }} View
 * @typedef {{ pass: string, iter: number, iterated: number }} About
 * @typedef {{ view: (view: View) => void, picture: (about: About) => void, error: (error: unknown) => void }} Listener
 */

/** @type {Move} */
const STILL = { scale: 1, x: 0, y: 0 };
const MOST_PIXELS = 2_500_000;
const PASSES = ["coarse", "full", "fine"];
/** Moves closer together than this, in milliseconds, are one step for the back button. */
const ONE_GESTURE = 700;

/** @type {(first: Move, second: Move) => Move} */
const then = (first, second) => ({
  scale: first.scale * second.scale,
  x: first.x * second.scale + second.x,
  y: first.y * second.scale + second.y,
});

export class Viewer {
  /** The flags of the view, without `pending`. */
  address = "";
  #pending = STILL;
  /** @type {ImageBitmap | undefined} */
  #bitmap;
  /** Where the bitmap is now. */
  #placed = STILL;
  #work = new AbortController();
  #timer = 0;
  #lastGesture = -Infinity;
  #canvas;
  #listener;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Listener} listener
   */
  constructor(canvas, listener) {
    this.#canvas = canvas;
    this.#listener = listener;
    this.#fit();
    addEventListener("resize", () => {
      this.#fit();
      this.#restart(100, () => this.#show("replace"));
    });
  }

  /** @returns {string} */
  get size() {
    return `${this.#canvas.width}x${this.#canvas.height}`;
  }

  /**
   * A point of the window as "X,Y" in the picture's pixels.
   * @param {number} x
   * @param {number} y
   * @returns {string}
   */
  pixelAt(x, y) {
    const { width, height } = this.#canvas;
    return `${width / 2 + ((x - innerWidth / 2) * height) / innerHeight},${(y * height) / innerHeight}`;
  }

  /**
   * Shows another place.
   * @param {string} address
   * @param {"push" | "replace"} step
   * @returns {void}
   */
  go(address, step) {
    this.#pending = STILL;
    this.#restart(0, () => this.#show(step, address));
  }

  /**
   * Changes flags of this place.
   * @param {Record<string, string>} flags
   * @returns {void}
   */
  change(flags) {
    const address = changed(this.address, flags);
    this.#restart(0, () => this.#show("replace", address));
  }

  /**
   * Magnifies by `scale`, and takes the window's point `from` to `to`. The old picture follows at once.
   * @param {number} scale
   * @param {[number, number]} from
   * @param {[number, number]} to
   * @param {boolean} [continuous] whether this is one of many small moves
   * @returns {void}
   */
  move(scale, from, to, continuous = false) {
    /** @type {(axis: 0 | 1, middle: number) => number} */
    const shift = (axis, middle) => (to[axis] - middle - scale * (from[axis] - middle)) / innerHeight;
    const move = { scale, x: shift(0, innerWidth / 2), y: shift(1, innerHeight / 2) };
    this.#pending = then(this.#pending, move);
    this.#placed = then(this.#placed, move);
    this.#paint();
    if (!continuous) this.#lastGesture = -Infinity;
    this.#restart(continuous ? 40 : 0, () => {
      const step = performance.now() - this.#lastGesture < ONE_GESTURE ? "replace" : "push";
      return this.#show(step, this.address, continuous);
    });
  }

  /**
   * Cancels the work under way, and starts `work` after `delay`.
   * @param {number} delay
   * @param {() => Promise<void>} work
   * @returns {void}
   */
  #restart(delay, work) {
    this.#work.abort();
    this.#work = new AbortController();
    clearTimeout(this.#timer);
    document.body.dataset.pass = "none";
    const { signal } = this.#work;
    this.#timer = setTimeout(() => {
      work().catch((error) => {
        if (signal.aborted) return;
        document.body.dataset.pass = "failed";
        this.#pending = this.#placed = STILL;
        this.#paint();
        this.#listener.error(error);
      });
    }, delay);
  }

  /**
   * Applies the pending move to `address`, records the view in the history, and draws it.
   * @param {"push" | "replace"} step
   * @param {string} [address]
   * @param {boolean} [continuous]
   * @returns {Promise<void>}
   */
  async #show(step, address = this.address, continuous = false) {
    const [{ signal }, { size }, { scale, x, y }, { width, height }] = [this.#work, this, this.#pending, this.#canvas];
    const move = this.#pending === STILL ? "" : `${width / 2 - (x / scale) * height},${height / 2 - (y / scale) * height},${scale}`;
    /** @type {View} */
    const view = await (await ask("/view", address, { size, move }, signal)).json();
    signal.throwIfAborted();
    [this.address, this.#pending] = [view.address, STILL];
    if (location.hash !== `#${view.address}`) history[step === "push" ? "pushState" : "replaceState"](null, "", `#${view.address}`);
    this.#lastGesture = continuous ? performance.now() : -Infinity;
    this.#listener.view(view);

    for (let next = 0; next < PASSES.length; ) {
      const response = await ask("/picture", view.address, { size, pass: PASSES[next] }, signal);
      /** @type {About} */
      const about = JSON.parse(response.headers.get("Mandel-About") ?? "");
      const bitmap = await createImageBitmap(await response.blob());
      signal.throwIfAborted();
      this.#bitmap?.close();
      [this.#bitmap, this.#placed] = [bitmap, STILL];
      this.#paint();
      document.body.dataset.pass = about.pass;
      this.#listener.picture(about);
      next = PASSES.indexOf(about.pass) + 1;
    }
  }

  /** @returns {void} */
  #fit() {
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (innerWidth * innerHeight)));
    this.#canvas.width = Math.max(1, Math.round(innerWidth * density));
    this.#canvas.height = Math.max(1, Math.round(innerHeight * density));
    this.#paint();
  }

  /** @returns {void} */
  #paint() {
    const [context, bitmap, { scale, x, y }, { width, height }] = [this.#canvas.getContext("2d"), this.#bitmap, this.#placed, this.#canvas];
    if (!context || !bitmap) return;
    // A coarse pass has nearly the window's shape; a picture from before a resize keeps its own.
    const stretched = Math.abs(bitmap.width / bitmap.height / (width / height) - 1) < 0.02;
    const [across, down] = [scale * (stretched ? width : (height * bitmap.width) / bitmap.height), scale * height];
    context.clearRect(0, 0, width, height);
    context.drawImage(bitmap, (width - across) / 2 + x * height, (height - down) / 2 + y * height, across, down);
  }
}
