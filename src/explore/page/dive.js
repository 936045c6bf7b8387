// Dives to minibrots, and unskewing: the moves that the server has to search for.

import { onChoice, onKeys, part, reported, say, showChoice } from "./dom.js";
import { meter } from "./progress.js";

/**
 * @import { Point } from "./screen.js"
 * @import { Flags } from "./server.js"
 * @import { Viewer } from "./viewer.js"
 */

export class Diver {
  #way = "1";
  #isPicking = false;
  #search = new AbortController();
  #viewer;

  /**
   * @param {Viewer} viewer
   * @param {() => Point} pointer
   */
  constructor(viewer, pointer) {
    this.#viewer = viewer;
    const next = reported(() => this.#dive(undefined));
    const unskew = reported(() => this.#go("/unskew", {}));
    part("dive").onclick = part("dive-next").onclick = next;
    part("unskew").onclick = unskew;
    part("pick").onclick = () => this.#pick(!this.#isPicking);
    onChoice("ways", (way) => showChoice("ways", (this.#way = way)));
    onKeys({ m: next, n: reported(() => this.#dive(pointer())), u: unskew, Escape: () => this.#pick(false) });
    viewer.onView.push((view) => {
      this.stop();
      part("dive").hidden = part("diving").hidden = viewer.flag("julia") !== "" || !view.hasC;
      part("unskew").hidden = !view.distorts && !viewer.flag("stretch") && !viewer.flag("skew");
    });
  }

  /** @returns {void} */
  stop() {
    this.#search.abort();
  }

  /**
   * @param {Point} at
   * @returns {boolean} whether it was waiting for a click
   */
  click(at) {
    if (!this.#isPicking) return false;
    this.#pick(false);
    reported(() => this.#dive(at))();
    return true;
  }

  /**
   * @param {boolean} isPicking
   * @returns {void}
   */
  #pick(isPicking) {
    this.#isPicking = isPicking;
    part("pick").ariaPressed = String(isPicking);
    if (!isPicking) return;
    say("Click or tap where to dive, or pan it to the middle and press Enter.");
    this.#viewer.screen.canvas.focus();
  }

  /**
   * @param {Point | undefined} at
   * @returns {Promise<void>}
   */
  async #dive(at) {
    if (this.#viewer.flag("julia")) return say("Minibrots are in the parameter plane. Press J to go there.");
    const { period, size } = await this.#go("/find", { way: this.#way, at: at ? this.#viewer.screen.pixelAt(at) : "" });
    part("minibrot").textContent = `A minibrot of period ${period} and size ${size}`;
    say(part("minibrot").textContent, 5);
  }

  /**
   * Goes to the address that a route finds.
   * @param {string} route
   * @param {Flags} fields
   * @returns {Promise<{ period?: number, size?: string }>}
   */
  async #go(route, fields) {
    this.stop();
    this.#search = new AbortController();
    const { address, screen } = this.#viewer;
    const found = await (await meter.ask(route, address, { size: screen.size, ...fields }, this.#search.signal)).json();
    this.#viewer.go(found.address);
    return found;
  }
}
