// The drawing of one state, pass after pass.

import { meter } from "./progress.js";
import { TAB, ask } from "./server.js";

/**
 * @import { Move, Screen } from "./screen.js"
 * @typedef {{ pass: string, iter: number, iterated: number, cycle: number, curve: string, outline: number, remarks: string }} About
 * @typedef {{ address: string, isNearby: boolean, isHurried: boolean, signal: AbortSignal }} Order
 * It is nearby if a move has led to it, and hurried if it was asked for before the last one had a picture.
 */

const PASSES = ["coarse", "full", "antialiased", "fine"];
/** In milliseconds. After a quick coarse picture the next gets smaller pixels, and after a slow one larger. */
const PACE = { quick: 45, slow: 130 };
/** The window's pixels across one of the first picture after a single step. A better one follows at once. */
const STEP_PIXEL = 6;

export class Passes {
  /** The window's pixels across one of a coarse picture, while moves come faster than pictures. */
  #pixel = 4;
  #screen;

  /** @param {Screen} screen */
  constructor(screen) {
    this.#screen = screen;
  }

  /**
   * Puts each pass on the screen, and then yields its facts.
   * @param {Order} order
   * @param {() => Move} movedSince how the view has been moved since it was ordered
   * @returns {AsyncGenerator<About>}
   */
  async *draw({ address, isNearby, isHurried, signal }, movedSince) {
    for (let next = 0; next < PASSES.length; ) {
      const start = performance.now();
      const fields = { size: this.#screen.size, tab: TAB, pass: PASSES[next], pixel: String(isHurried ? this.#pixel : STEP_PIXEL) };
      // The last pass changes nothing that is seen, so it is only worth a word to one who may be waiting for it.
      const isSilent = fields.pass === "fine" && document.body.dataset.panel !== "look";
      const response = await (isSilent ? ask("/picture", address, fields, signal) : meter.ask("/picture", address, fields, signal));
      /** @type {About} */
      const about = JSON.parse(response.headers.get("Mandel-About") ?? "");
      const bitmap = await createImageBitmap(await response.blob());
      signal.throwIfAborted();
      if (about.pass === "coarse" && isNearby) {
        this.#screen.blend(bitmap, movedSince());
        if (isHurried) this.#keepPace(performance.now() - start);
      } else {
        this.#screen.replace(bitmap, movedSince());
      }
      yield about;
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
