// The view in the window, what the user has asked of it since, and the passes that draw it.
//
// One request is under way at a time. A view's first picture is waited for, and whatever is asked meanwhile becomes one step. So a
// flight or a slider gets pictures as fast as they can be made, and a reference orbit is not begun again for every move.

import { meter } from "./progress.js";
import { STILL, then } from "./screen.js";
import { ask, changed } from "./server.js";

/**
 * @import { Move, Point, Screen } from "./screen.js"
 * @import { Flags } from "./server.js"
 * @typedef {{ stops: { color: number[], at: number }[], spline: boolean, colors: number[][] }} Gradient
 * @typedef {{ address: string, zoom: string, gradient: Gradient, hasC: boolean, distorts: boolean }} View
 * @typedef {{ pass: string, iter: number, iterated: number, cycle: number, curve: string, outline: number }} About
 * @typedef {{ address?: string, flags: Flags, move: Move, isStep: boolean, isQueued?: boolean }} Wish
 */

const PASSES = ["coarse", "full", "antialiased", "fine"];
/** These are in milliseconds. Moves closer together than the first are one step for the back button. */
const ONE_GESTURE = 700;
/** Browsers refuse to rewrite the address much more often. */
const ADDRESS_PAUSE = 150;
/** After a quick coarse picture the next gets smaller pixels, and after a slow one larger. */
const PACE = { quick: 45, slow: 130 };
/** The window's pixels across one of the first picture after a single step. A better one follows at once. */
const STEP_PIXEL = 6;
/** A first picture is given up once the view has moved by this factor. */
const OUT_OF_REACH = 64;

export class Viewer {
  /** The flags of the view, without what has been asked since. */
  address = "";
  /** @type {((view: View) => void)[]} called for every view */
  onView = [];
  /** @type {((view: View) => void)[]} called when nothing more has been asked, so that controls may show the flags */
  onSettled = [];
  /** @type {((about: About) => void)[]} */
  onPicture = [];
  /** @type {((error: unknown) => void)[]} */
  onError = [];
  /** @type {Wish | undefined} */
  #wish;
  #work = new AbortController();
  #isRunning = false;
  #awaitsFirstPicture = false;
  #lastGesture = -Infinity;
  #lastAddress = -Infinity;
  #addressTimer = 0;
  /** The window's pixels across one of a coarse picture, while moves come faster than pictures. */
  #pixel = 4;

  /** @param {Screen} screen */
  constructor(screen) {
    this.screen = screen;
    addEventListener("resize", () => {
      screen.fit();
      if (this.address) this.change({});
    });
    addEventListener("popstate", () => {
      clearTimeout(this.#addressTimer);
      this.go(location.hash.slice(1), false);
    });
  }

  /**
   * @param {string} name
   * @returns {string} empty if the view has no such flag
   */
  flag(name) {
    return new URLSearchParams(this.address).get(name) ?? "";
  }

  /**
   * Shows another place.
   * @param {string} address
   * @param {boolean} [isStep] for the back button
   * @returns {void}
   */
  go(address, isStep = true) {
    this.#wish = { address, flags: {}, move: STILL, isStep };
    this.#wake(true);
  }

  /**
   * Changes flags of this place.
   * @param {Flags} flags
   * @returns {void}
   */
  change(flags) {
    Object.assign(this.#wanted().flags, flags);
    this.#wake(false);
  }

  /**
   * Magnifies by `scale`, and takes the point `from` to `to`. The old picture follows at once.
   * @param {number} scale
   * @param {Point} from
   * @param {Point} to
   * @param {boolean} [isContinuous] whether this is one of many small moves
   * @returns {void}
   */
  move(scale, from, to, isContinuous = false) {
    const move = this.screen.moveOf(scale, from, to);
    const wish = this.#wanted();
    wish.move = then(wish.move, move);
    wish.isStep ||= !isContinuous || performance.now() - this.#lastGesture > ONE_GESTURE;
    this.#lastGesture = isContinuous ? performance.now() : -Infinity;
    this.screen.move(move);
    this.#wake(Math.abs(Math.log(wish.move.scale)) > Math.log(OUT_OF_REACH));
  }

  /** @returns {void} */
  stop() {
    this.#work.abort();
    document.body.dataset.pass = "stopped";
  }

  /** @returns {Wish} */
  #wanted() {
    return (this.#wish ??= { flags: {}, move: STILL, isStep: false });
  }

  /**
   * @param {boolean} isUrgent whether even a first picture is of no more use
   * @returns {Promise<void>}
   */
  async #wake(isUrgent) {
    document.body.dataset.pass = "none";
    if (isUrgent || !this.#awaitsFirstPicture) this.#work.abort();
    if (this.#isRunning) return void (this.#wanted().isQueued ||= this.#awaitsFirstPicture);
    this.#isRunning = true;
    for (let wish; (wish = this.#wish); ) {
      this.#wish = undefined;
      this.#work = new AbortController();
      this.#awaitsFirstPicture = true;
      try {
        await this.#arrive(wish);
        await this.#draw(wish, this.#work.signal);
      } catch (error) {
        if (!(error instanceof Error && error.name === "AbortError")) this.#fail(error);
      }
    }
    this.#isRunning = false;
  }

  /**
   * @param {unknown} error
   * @returns {void}
   */
  #fail(error) {
    if (!this.#wish) document.body.dataset.pass = "failed";
    for (const listener of this.onError) listener(error);
  }

  /**
   * Has the server apply `wish`, and records the view in the history.
   * @param {Wish} wish
   * @returns {Promise<void>}
   */
  async #arrive({ address = this.address, flags, move, isStep }) {
    const { width, height } = this.screen.canvas;
    const { scale, x, y } = move;
    const movement = move === STILL ? "" : `${width / 2 - (x / scale) * height},${height / 2 - (y / scale) * height},${scale}`;
    const response = await ask("/view", changed(address, flags), { size: this.screen.size, move: movement }).catch((error) => {
      this.screen.move({ scale: 1 / scale, x: -x / scale, y: -y / scale });
      // The view that stays may not have been finished.
      if (this.address && (move !== STILL || address !== this.address || Object.keys(flags).length > 0)) this.#wanted();
      throw error;
    });
    /** @type {View} */
    const view = await response.json();
    if (this.#wish?.address === undefined) this.#record(view.address, isStep);
    this.address = view.address;
    for (const listener of [...this.onView, ...(this.#wish ? [] : this.onSettled)]) listener(view);
  }

  /**
   * @param {string} address
   * @param {boolean} isStep
   * @returns {void}
   */
  #record(address, isStep) {
    clearTimeout(this.#addressTimer);
    const write = () => {
      this.#lastAddress = performance.now();
      history.replaceState(null, "", `#${address}`);
    };
    const wait = this.#lastAddress + ADDRESS_PAUSE - performance.now();
    if (isStep && address !== this.address) {
      history.replaceState(null, "", `#${this.address}`);
      history.pushState(null, "", `#${address}`);
    } else if (wait > 0) {
      this.#addressTimer = setTimeout(write, wait);
    } else {
      write();
    }
  }

  /**
   * Draws pass after pass, until the user asks for something else.
   * @param {Wish} wish the one that led to this view
   * @param {AbortSignal} signal
   * @returns {Promise<void>}
   */
  async #draw(wish, signal) {
    const isNearby = wish.address === undefined && wish.move !== STILL;
    for (let next = 0; next === 0 || (next < PASSES.length && !this.#wish); ) {
      const start = performance.now();
      const fields = { size: this.screen.size, pass: PASSES[next], pixel: String(wish.isQueued ? this.#pixel : STEP_PIXEL) };
      // The last pass changes nothing that is seen, so it is only worth a word to one who may be waiting for it.
      const isSilent = fields.pass === "fine" && document.body.dataset.panel !== "look";
      const response = await (isSilent ? ask("/picture", this.address, fields, signal) : meter.ask("/picture", this.address, fields, signal));
      /** @type {About} */
      const about = JSON.parse(response.headers.get("Mandel-About") ?? "");
      const bitmap = await createImageBitmap(await response.blob());
      signal.throwIfAborted();
      const placed = this.#wish?.move ?? STILL;
      if (about.pass === "coarse" && isNearby) {
        this.screen.blend(bitmap, placed);
        if (wish.isQueued) this.#keepPace(performance.now() - start);
      } else {
        this.screen.replace(bitmap, placed);
      }
      this.#awaitsFirstPicture = false;
      if (!this.#wish) document.body.dataset.pass = about.pass;
      for (const listener of this.onPicture) listener(about);
      next = PASSES.indexOf(about.pass) + 1;
    }
  }

  /**
   * @param {number} took
   * @returns {void}
   */
  #keepPace(took) {
    if (took < PACE.quick) this.#pixel = Math.max(2, this.#pixel - 1);
    if (took > PACE.slow) this.#pixel = Math.min(12, this.#pixel + 2);
  }
}
