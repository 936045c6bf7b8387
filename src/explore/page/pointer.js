// What is shown of the point under the pointer: its Julia set, and its orbit.

import { OF_THE_FORMULA, OF_THE_PLACE, flagsOf, given } from "./address.js";
import { find, onKeys, part, reported } from "./dom.js";
import { NOWHERE, NO_POINTS } from "./place.js";
import { ask } from "./server.js";

/**
 * @import { Flags } from "./address.js"
 * @import { Point } from "./screen.js"
 * @import { Viewer } from "./viewer.js"
 * @typedef {{ values: Point[], pixels: Point[], count: number | null, radius: number }} Orbit
 */

/** From this zoom on an orbit is mostly outside the picture, and is drawn in an inset of the whole plane. */
const INSET_ZOOM = 30;

/**
 * Keeps one call of `fetch` under way, always for the latest point.
 * @param {(at: Point) => Promise<() => void>} fetch resolves to what shows the result
 * @param {() => void} hide
 * @returns {(at: Point | undefined) => Promise<void>}
 */
function following(fetch, hide) {
  /** @type {Point | undefined} */
  let wanted;
  let isBusy = false;
  return async (at) => {
    wanted = at && [...at];
    if (!wanted) hide();
    if (isBusy) return;
    isBusy = true;
    for (let shown; wanted && wanted !== shown; ) {
      shown = wanted;
      const show = await fetch(shown).catch(() => hide);
      if (wanted) show();
    }
    isBusy = false;
  };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point[]} points
 * @param {number} unit the canvas's pixels to one of CSS
 * @returns {void}
 */
function drawTrail(context, points, unit) {
  context.lineJoin = "round";
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  for (const [color, width] of Object.entries({ "rgb(0 0 0 / 55%)": 3, "rgb(255 255 255 / 90%)": 1 })) {
    Object.assign(context, { strokeStyle: color, lineWidth: width * unit }).stroke();
  }
  for (const [step, point] of [...points.entries()].reverse()) {
    context.beginPath();
    context.arc(...point, (step === 0 ? 4 : 2.5) * unit, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: step === 0 ? "#5aff8a" : "#ff5058" }).fill();
  }
}

/**
 * @param {Orbit} orbit
 * @param {Viewer} viewer
 * @returns {void}
 */
function showOrbit({ values, pixels, count, radius }, viewer) {
  const { width, height, clientHeight } = viewer.screen.canvas;
  const canvas = Object.assign(find("#trail", HTMLCanvasElement), { width, height, hidden: false });
  const context = canvas.getContext("2d");
  if (!context) return;
  const unit = height / clientHeight;
  const isInset = Number(viewer.flag("zoom")) > INSET_ZOOM;
  if (isInset) {
    // The disc is the escape circle.
    const size = Math.min(width, height) / 6;
    const left = (width - Math.min(width / 2, 3.4 * size)) / 2 - size / 2;
    context.arc(left, height / 2, size, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: "rgb(12 15 28 / 84%)" }).fill();
    drawTrail(context, values.map(([re, im]) => [left + (re / radius) * size, height / 2 - (im / radius) * size]), unit);
  } else {
    drawTrail(context, pixels, unit);
  }
  const verdict = count === null ? `stays for ${values.length - 1} steps` : `escapes at step ${count}`;
  part("verdict").textContent = `The orbit ${verdict}${isInset ? `. The disc is |z| ≤ ${radius}.` : ""}`;
  part("verdict").hidden = false;
}

export class Pointer {
  /** A finger has no place until it taps, so there the preview starts off. */
  #isPreviewing = matchMedia("(hover: hover)").matches;
  #isTracing = false;
  /** @type {Point | undefined} */
  #at;
  #viewer;
  #preview;
  #trace;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    this.#preview = following(
      async (at) => {
        const bitmap = await createImageBitmap(await (await this.#ask("/julia", at, "240x160")).blob());
        return () => {
          const context = find("#preview-picture", HTMLCanvasElement).getContext("2d");
          context?.reset();
          context?.drawImage(bitmap, 0, 0);
          part("preview").hidden = false;
        };
      },
      () => (part("preview").hidden = true),
    );
    this.#trace = following(
      async (at) => {
        const orbit = await (await this.#ask("/orbit", at)).json();
        return () => showOrbit(orbit, viewer);
      },
      () => (part("trail").hidden = part("verdict").hidden = true),
    );
    viewer.onView.push((view) => {
      part("julia").hidden = !view.hasC || viewer.flag("formula").includes("{");
    });
    part("julia").onclick = () => this.#toggleJulia();
    part("orbit").onclick = () => this.#toggleOrbit();
    part("preview").onclick = () => this.click(this.at, false);
    onKeys({ j: () => this.#toggleJulia(), o: () => this.#toggleOrbit() });
    viewer.onSettled.push(() => this.#refresh());
    viewer.screen.canvas.addEventListener("focus", () => this.#refresh());
  }

  /** @returns {Point} */
  get at() {
    return this.#at ?? this.#viewer.screen.middle;
  }

  /**
   * @param {Point | undefined} at
   * @returns {void}
   */
  hover(at) {
    this.#at = at;
    this.#refresh();
  }

  /**
   * A click enters the Julia set. A tap is how a finger points, and it enters by a tap on the preview.
   * @param {Point} at
   * @param {boolean} isTouch
   * @returns {void}
   */
  click(at, isTouch) {
    if (isTouch) return this.hover(at);
    if (!this.#isPreviewing || !this.#hasJuliaSets()) return;
    reported(async () => this.#viewer.change({ ...NOWHERE, ...NO_POINTS, ...(await (await this.#ask("/julia", at)).json()) }))();
  }

  /**
   * @param {string} route
   * @param {Point} at
   * @param {string} [size]
   * @returns {Promise<Response>}
   */
  #ask(route, at, size = "") {
    const { address, screen } = this.#viewer;
    return ask(route, address, { size: screen.size, at: screen.pixelAt(at), "saved-size": size });
  }

  /** @returns {boolean} whether the points of the view are constants of Julia sets */
  #hasJuliaSets() {
    return !part("julia").hidden && !this.#viewer.flag("julia");
  }

  /** @returns {void} */
  #toggleJulia() {
    if (this.#viewer.flag("julia")) return this.#leaveTheJuliaSet();
    this.#isPreviewing = !this.#isPreviewing && !part("julia").hidden;
    if (matchMedia("(hover: none)").matches) this.#at = this.at;
    this.#refresh();
  }

  /**
   * Goes back to the view of the parameter plane that was left, in the look of today. Failing one, it shows where the constant is.
   * @returns {void}
   */
  #leaveTheJuliaSet() {
    const { flags, history } = this.#viewer;
    const isOfThisFormula = (/** @type {Flags} */ other) => OF_THE_FORMULA.split(" ").every((name) => other[name] === flags[name]);
    const address = history.earlier((address) => !flagsOf(address).julia && isOfThisFormula(flagsOf(address)));
    const left = flagsOf(address ?? `center=${flags.julia}&zoom=8`);
    const names = `${OF_THE_PLACE} iter cycle curve mark orbit`.split(" ");
    this.#viewer.change({ ...NOWHERE, ...Object.fromEntries(names.map((name) => [name, given(left, name)])) });
  }

  /** @returns {void} */
  #toggleOrbit() {
    this.#isTracing = !this.#isTracing;
    this.#refresh();
  }

  /** @returns {void} */
  #refresh() {
    const viewer = this.#viewer;
    if (!viewer.address) return;
    const isJulia = viewer.flag("julia") !== "";
    const parameterPlane = viewer.flag("formula") || viewer.flag("power") ? "Parameter plane" : "Mandelbrot set";
    part("julia").textContent = isJulia ? parameterPlane : "Julia";
    part("julia").ariaPressed = isJulia ? null : String(this.#isPreviewing);
    part("orbit").ariaPressed = String(this.#isTracing);
    const isPointing = this.#at !== undefined || viewer.screen.canvas.matches(":focus-visible");
    this.#preview(this.#isPreviewing && this.#hasJuliaSets() && isPointing ? this.at : undefined);
    this.#trace(this.#isTracing ? this.at : undefined);
  }
}
