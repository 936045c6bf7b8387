// Dives to minibrots, unskewing and surprises: the moves that the server has to search for.

import { onChoice, onKeys, part, reported, say, showChoice } from "./dom.js";
import { meter } from "./progress.js";

/**
 * @import { Flags } from "./address.js"
 * @import { Picker } from "./picking.js"
 * @import { Point } from "./screen.js"
 * @import { Viewer } from "./viewer.js"
 */

export class Diver {
  #way = "1";
  /** @type {{ center: string, isPartial: boolean } | undefined} where the last dive ended, until the user goes elsewhere */
  #lastDive;
  #search = new AbortController();
  #viewer;

  /**
   * @param {Viewer} viewer
   * @param {Picker} picker
   * @param {() => Point} pointer
   */
  constructor(viewer, picker, pointer) {
    this.#viewer = viewer;
    const next = reported(() => viewer.settled().then(() => this.#dive(this.#aim())));
    const unskew = reported(() => this.#go("/unskew", {}));
    const surprise = reported(() => this.#go("/wander", { seed: String(Math.floor(Math.random() * 1e9)) }));
    part("dive").onclick = part("dive-next").onclick = next;
    part("unskew").onclick = unskew;
    part("surprise").onclick = surprise;
    picker.offer(part("pick"), "where to dive", (at) => reported(() => this.#dive(at))());
    onChoice("ways", (way) => showChoice("ways", (this.#way = way)));
    onKeys({ m: next, n: reported(() => this.#dive(pointer())), u: unskew, s: surprise });
    viewer.onView.push((view, hasJumped) => {
      this.stop();
      if (hasJumped && viewer.flag("center") !== this.#lastDive?.center) this.#lastDive = undefined;
      part("dive").hidden = part("diving").hidden = viewer.flag("julia") !== "" || !view.hasC;
      part("unskew").hidden = !view.distorts && !viewer.flag("stretch") && !viewer.flag("skew");
      part("minibrot").hidden = viewer.flag("center") !== this.#lastDive?.center;
    });
  }

  /** @returns {void} */
  stop() {
    this.#search.abort();
  }

  /**
   * Who has moved on from a dive that stopped on its way has aimed at what is now in the middle.
   * @returns {Point | undefined}
   */
  #aim() {
    const { center, isPartial } = this.#lastDive ?? {};
    return isPartial && center !== this.#viewer.flag("center") ? this.#viewer.screen.middle : undefined;
  }

  /**
   * @param {Point | undefined} at
   * @returns {Promise<void>}
   */
  async #dive(at) {
    if (this.#viewer.flag("julia")) return say("Minibrots are in the parameter plane. Press J to go there.");
    const way = this.#way;
    const { address, period, size } = await this.#go("/find", { way, at: at ? this.#viewer.screen.pixelAt(at) : "" });
    this.#lastDive = { center: new URLSearchParams(address).get("center") ?? "", isPartial: way !== "1" };
    part("minibrot").textContent = `A minibrot of period ${period} and size ${size}`;
    say(part("minibrot").textContent, 5);
  }

  /**
   * Goes to the address that a route finds.
   * @param {string} route
   * @param {Flags} fields
   * @returns {Promise<{ address: string, period?: number, size?: string }>}
   */
  async #go(route, fields) {
    const viewer = this.#viewer;
    await viewer.settled();
    this.stop();
    this.#search = new AbortController();
    const found = await (await meter.ask(route, viewer.address, { ...viewer.window, ...fields }, this.#search.signal)).json();
    viewer.go(found.address);
    return found;
  }
}
