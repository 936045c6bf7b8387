// The gradient editor. Its stops become a palette of the form COLOR@PLACE,…, so the address holds them.

import { cssGradient, download, input, part, say } from "./dom.js";
import { Stops, cssColor, hex } from "./stops.js";

/**
 * @import { ChosenLayer } from "./layer.js"
 * @import { Stop } from "./stops.js"
 * @import { Swatches } from "./swatches.js"
 * @import { Gradient } from "./viewer.js"
 */

/** As many as the server gives back. */
const MOST_HANDLES = 24;

/** @type {(at: number) => number} */
const tidy = (at) => Math.round(Math.min(1, Math.max(0, at)) * 1000) / 1000;

export class GradientEditor {
  #stops = new Stops("#000000");
  /** @type {Map<Stop, HTMLButtonElement>} */
  #handles = new Map();
  /** @type {Stop | undefined} */
  #chosen;
  /** @type {number[][]} the whole turn, as the server blends it */
  #colors = [];
  /** The palette that the stops stand for, with all its colours; and whether that is the user's edit of the one that was loaded. */
  #text = "";
  #isEdited = false;
  #layer;
  #swatches;

  /**
   * @param {ChosenLayer} layer
   * @param {Swatches} swatches
   */
  constructor(layer, swatches) {
    this.#layer = layer;
    this.#swatches = swatches;
    layer.viewer.onView.push(({ gradients }) => this.#paint(gradients[layer.number] ?? gradients[0]));
    layer.onShow.push((gradient) => this.#load(gradient));
    part("gradient").onclick = (event) => this.#add(this.#placeOf(event));
    part("add-stop").onclick = () => this.#add(this.#middleOfWidestGap());
    part("remove-stop").onclick = () => this.#remove();
    input("stop-color").oninput = () => this.#edit(() => this.#chosen && this.#stops.recolor(this.#chosen, input("stop-color").value), "stop colour");
    part("reverse").onclick = () => this.#edit(() => this.#stops.all.forEach((stop) => (stop.at = (1 - stop.at) % 1)));
    part("shuffle").onclick = () => this.#edit(() => this.#stops.shuffle());
    part("spline").onclick = () => this.#edit(() => (this.#stops.isSpline = !this.#stops.isSpline));
    part("save-palette").onclick = () => this.#save();
  }

  /**
   * @param {Gradient} gradient
   * @returns {void}
   */
  #paint({ colors }) {
    this.#colors = colors;
    part("gradient").style.background = cssGradient(colors);
  }

  /**
   * @param {Gradient} gradient
   * @returns {void}
   */
  #load(gradient) {
    this.#paint(gradient);
    if (gradient.text === this.#text) return;
    const focused = [...this.#handles.values()].findIndex((handle) => handle === document.activeElement);
    this.#text = gradient.text;
    this.#isEdited = false;
    this.#stops = new Stops(gradient.text, gradient.stops.map(({ at }) => at));
    part("stops").replaceChildren();
    this.#handles = new Map(this.#stops.handled.map((stop) => [stop, this.#newHandle(stop)]));
    this.#chosen = this.#stops.handled[0];
    this.#show();
    // An undo leaves the keyboard where it was.
    if (focused >= 0) [...this.#handles.values()].at(Math.min(focused, this.#handles.size - 1))?.focus();
  }

  /**
   * @param {Stop} stop
   * @returns {HTMLButtonElement}
   */
  #newHandle(stop) {
    const handle = part("stops").appendChild(Object.assign(document.createElement("button"), { role: "slider" }));
    /** @type {(at: number) => void} */
    const move = (at) => this.#edit(() => this.#stops.move(stop, at), "stop");
    handle.onfocus = () => {
      this.#chosen = stop;
      this.#show();
    };
    handle.onpointerdown = (event) => {
      handle.focus();
      handle.setPointerCapture(event.pointerId);
    };
    handle.onpointermove = (event) => handle.hasPointerCapture(event.pointerId) && move(this.#placeOf(event));
    handle.ondblclick = () => input("stop-color").click();
    handle.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (step) move(tidy(stop.at + step * (event.shiftKey ? 0.001 : 0.01)));
      else if (["Delete", "Backspace"].includes(event.key)) this.#handles.get(this.#remove() ?? stop)?.focus();
      else if (event.key === "Enter") input("stop-color").focus();
      else return;
      event.preventDefault();
    };
    return handle;
  }

  /**
   * @param {MouseEvent} event
   * @returns {number}
   */
  #placeOf(event) {
    const { left, width } = part("gradient").getBoundingClientRect();
    return tidy((event.clientX - left) / width);
  }

  /** @returns {number} */
  #middleOfWidestGap() {
    const { handled } = this.#stops;
    const gaps = handled.map(({ at }, index) => ({ at, width: (handled[index + 1]?.at ?? handled[0].at + 1) - at }));
    const { at, width } = gaps.reduce((widest, gap) => (gap.width > widest.width ? gap : widest));
    return tidy((at + width / 2) % 1);
  }

  /**
   * @param {number} at
   * @returns {void}
   */
  #add(at) {
    if (this.#handles.size >= MOST_HANDLES) return say(`The editor has room for ${MOST_HANDLES} stops. Remove one first.`);
    const opacity = this.#stops.all.findLast((stop) => stop.at <= at)?.opacity ?? "";
    const stop = { color: hex(this.#colors[Math.round(at * this.#colors.length) % this.#colors.length]), opacity, at, hasHandle: true };
    this.#handles.set(stop, this.#newHandle(stop));
    this.#edit(() => this.#stops.all.push(stop));
    this.#handles.get(stop)?.focus();
  }

  /** @returns {Stop | undefined} the one that is chosen in its place */
  #remove() {
    const stop = this.#chosen;
    if (!stop || this.#handles.size === 1) return stop;
    const index = this.#stops.handled.indexOf(stop);
    this.#handles.get(stop)?.remove();
    this.#handles.delete(stop);
    this.#edit(() => {
      this.#stops.remove(stop);
      this.#chosen = this.#stops.handled[Math.max(0, index - 1)];
    });
    return this.#chosen;
  }

  /**
   * @param {() => void} change
   * @param {string} [gesture]
   * @returns {void}
   */
  #edit(change, gesture) {
    change();
    const { text } = this.#stops;
    this.#swatches.keep(text, this.#isEdited ? this.#text : undefined);
    this.#text = text;
    this.#isEdited = true;
    this.#show();
    this.#layer.change({ palette: text }, gesture);
  }

  /** @returns {void} */
  #show() {
    for (const [stop, handle] of this.#handles) {
      const color = cssColor(stop);
      Object.assign(handle.style, { left: `${100 * stop.at}%`, background: color });
      Object.assign(handle, { ariaLabel: `Stop ${color}`, ariaValueNow: String(Math.round(100 * stop.at)), ariaCurrent: String(stop === this.#chosen) });
    }
    input("stop-color").value = this.#chosen ? cssColor(this.#chosen) : "#000000";
    part("spline").ariaPressed = String(this.#stops.isSpline);
  }

  /** @returns {void} */
  #save() {
    const lines = this.#text.replace(":", ":,").split(",");
    download(new Blob([`${lines.join("\n")}\n`], { type: "text/plain" }), "mandel-palette.txt");
    say("Saved. Use it with --palette mandel-palette.txt, or drop it here.", 5);
  }
}
