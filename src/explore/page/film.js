// The size and the length of a film, its estimate and its commands. The Save panel has this for a dive, and Bookmarks for a tour.

import { copy, find, fromTemplate, isCancellation, part, reported } from "./dom.js";
import { meter } from "./progress.js";
import { ask } from "./server.js";
import { onPanel } from "./sidebar.js";

/**
 * @import { Flags } from "./address.js"
 * @import { Viewer } from "./viewer.js"
 * @typedef {{ command: string, size: string, seconds: number, frames: number }} Plan
 */

/** @type {(seconds: number) => string} */
const clock = (seconds) => `${Math.floor(Math.round(seconds) / 60)}:${String(Math.round(seconds) % 60).padStart(2, "0")}`;

/**
 * To two digits, in the largest unit that it has one of.
 * @param {number} amount
 * @param {[number, string][]} units from the least
 * @returns {string}
 */
function roughly(amount, units) {
  const [size, name] = units.findLast(([size]) => amount >= size) ?? units[0];
  return `${Number((amount / size).toPrecision(2))} ${name}`;
}

export class Film {
  #form = fromTemplate("film");
  #estimating = new AbortController();
  #latest = 0;
  #viewer;
  #more;

  /**
   * @param {Viewer} viewer
   * @param {string} id that of the button which copies its commands. The form goes before that.
   * @param {string} shownIn the id of the field that shows them
   * @param {() => Flags} more the fields that make it a tour
   */
  constructor(viewer, id, shownIn, more) {
    this.#viewer = viewer;
    this.#more = more;
    part(id).parentElement?.before(this.#form);
    part(id).after(find(".estimate", HTMLElement, this.#form));
    part(id).onclick = reported(() => copy(this.#commands(find(`#${shownIn}`, HTMLTextAreaElement))));
    find(`#${id} + .estimate`, HTMLElement).onclick = reported(() => this.#estimate());
    this.#form.oninput = () => this.refresh();
    viewer.onSettled.push(() => this.refresh());
    onPanel.push(() => this.refresh());
  }

  /** @returns {void} */
  stop() {
    this.#estimating.abort();
  }

  /**
   * Says how long it is, if that can be seen. Any estimate was for another film.
   * @returns {Promise<void>}
   */
  async refresh() {
    if (this.#form.closest("[hidden]") || !this.#viewer.address) return;
    const turn = ++this.#latest;
    this.stop();
    /** @type {(plan: Plan) => string} */
    const described = ({ size, seconds, frames }) => `${clock(seconds)} long: ${frames.toLocaleString("en")} frames of ${size}.`;
    const text = await this.#plan().then(described, (refusal) => refusal.message);
    if (turn !== this.#latest) return;
    find(".length", HTMLElement, this.#form).textContent = text;
    find(".cost", HTMLElement, this.#form).textContent = "";
  }

  /** @returns {Flags} */
  #fields() {
    const [size, duration] = [".size", ".seconds"].map((selector) => find(selector, HTMLInputElement, this.#form).value.trim());
    return { "saved-size": size, duration, ...this.#more() };
  }

  /** @returns {Promise<Plan>} */
  async #plan() {
    await this.#viewer.settled();
    return (await ask("/film", this.#viewer.address, this.#fields())).json();
  }

  /**
   * @param {HTMLTextAreaElement} field
   * @returns {Promise<string>}
   */
  async #commands(field) {
    const { command } = await this.#plan();
    Object.assign(field, { value: command, hidden: false }).scrollIntoView({ block: "nearest" });
    return command;
  }

  /** @returns {Promise<void>} */
  async #estimate() {
    const cost = find(".cost", HTMLElement, this.#form);
    this.stop();
    this.#estimating = new AbortController();
    cost.textContent = "Estimating…";
    try {
      const { seconds, bytes } = await (await meter.ask("/estimate", this.#viewer.address, this.#fields(), this.#estimating.signal)).json();
      const time = roughly(seconds, [[1, "s"], [60, "min"], [3600, "h"]]);
      cost.textContent = `About ${time} to make${bytes ? `, and ${roughly(bytes, [[1e3, "kB"], [1e6, "MB"], [1e9, "GB"]])}` : ". It needs ffmpeg"}.`;
    } catch (error) {
      cost.textContent = isCancellation(error) ? "" : /** @type {Error} */ (error).message;
    }
  }
}
