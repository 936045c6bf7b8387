// The Look panel, but for its gradient editor.

import { addButton, cssGradient, find, input, onChoice, onKeys, part, showChoice } from "./dom.js";

/**
 * @import { Flags } from "./server.js"
 * @import { About, Viewer } from "./viewer.js"
 */

const USUAL_LIGHT = "135";

/** @type {(value: number) => string} */
const short = (value) => String(Number(value.toPrecision(3)));

class Slider {
  #range;
  #isLogarithmic;

  /**
   * @param {string} id
   * @param {boolean} isLogarithmic
   * @param {(value: string) => void} action
   */
  constructor(id, isLogarithmic, action) {
    this.#range = input(id);
    this.#isLogarithmic = isLogarithmic;
    this.#range.oninput = () => {
      const value = short(isLogarithmic ? 10 ** this.#range.valueAsNumber : this.#range.valueAsNumber);
      this.#label(value);
      action(value);
    };
  }

  /**
   * @param {number} value
   * @returns {void}
   */
  show(value) {
    const range = this.#range;
    const position = this.#isLogarithmic ? Math.log10(value || 10 ** Number(range.min)) : value;
    range.min = String(Math.min(Number(range.min), Math.floor(position)));
    range.max = String(Math.max(Number(range.max), Math.ceil(position)));
    range.valueAsNumber = position;
    this.#label(short(value));
  }

  /**
   * @param {string} text
   * @returns {void}
   */
  #label(text) {
    this.#range.ariaValueText = text;
    find("output", HTMLOutputElement, this.#range.parentElement ?? document).value = text;
  }
}

/**
 * @param {Viewer} viewer
 * @param {string[]} colorings
 * @returns {void}
 */
function setUpColoring(viewer, colorings) {
  /** @type {About | undefined} */
  let about;
  /** @type {(flags: Flags) => void} a frame of a film has a tone, which would overrule these */
  const change = (flags) => viewer.change({ tone: "", ...flags });
  const isLinear = () => viewer.flag("curve") === "linear" || (!viewer.flag("curve") && viewer.flag("cycle") !== "");
  const offset = new Slider("offset", false, (offset) => viewer.change({ offset }));
  const cycle = new Slider("cycle", true, (cycle) => change({ cycle, curve: viewer.flag("curve") || (isLinear() ? "" : "auto") }));
  for (const coloring of colorings) addButton(part("colorings"), coloring, () => change({ coloring }));
  part("auto-cycle").onclick = () => change({ cycle: "", curve: "" });
  part("curve").onclick = () => change({ cycle: "", curve: isLinear() ? "" : "linear" });

  const weight = new Slider("outline", true, (outline) => viewer.change({ outline }));
  onChoice("outlines", (outline) => viewer.change({ outline }));
  const showFound = () => {
    if (about && !viewer.flag("cycle")) cycle.show(about.cycle);
    if (about && !Number(viewer.flag("outline"))) weight.show(about.outline);
  };
  viewer.onPicture.push((latest) => {
    about = latest;
    if (document.body.dataset.pass !== "none") showFound();
  });
  viewer.onSettled.push(() => {
    showChoice("colorings", viewer.flag("coloring"));
    offset.show(((Number(viewer.flag("offset")) % 1) + 1) % 1);
    if (viewer.flag("cycle")) cycle.show(Number(viewer.flag("cycle")));
    for (const id of ["cycle", "auto-cycle", "curve"]) {
      part(id).toggleAttribute("disabled", ["histogram", "distance"].includes(viewer.flag("coloring")));
    }
    part("auto-cycle").ariaPressed = String(!viewer.flag("cycle"));
    part("curve").ariaPressed = String(!isLinear());
    const outline = viewer.flag("outline") || "off";
    showChoice("outlines", Number(outline) ? "auto" : outline);
    if (Number(outline)) weight.show(Number(outline));
  });
}

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
function setUpLight(viewer) {
  const direction = new Slider("light", false, (relief) => viewer.change({ relief }));
  const depth = new Slider("relief-depth", false, (depth) => viewer.change({ "relief-depth": depth }));
  /** @type {(isOn: boolean) => void} */
  const turn = (isOn) => viewer.change({ relief: isOn ? USUAL_LIGHT : "", "relief-depth": "" });
  input("relief").onchange = () => turn(input("relief").checked);
  onKeys({ r: () => turn(!viewer.flag("relief")) });
  viewer.onSettled.push(() => {
    input("relief").checked = viewer.flag("relief") !== "";
    const degrees = Number(viewer.flag("relief") || USUAL_LIGHT);
    direction.show(degrees >= 0 && degrees <= 360 ? degrees : ((degrees % 360) + 360) % 360);
    depth.show(Number(viewer.flag("relief-depth") || 1));
  });
}

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
function setUpInside(viewer) {
  const color = input("inside");
  color.oninput = () => viewer.change({ inside: color.value, "inside-coloring": "" });
  onChoice("insides", (kind) => viewer.change(kind === "transparent" ? { inside: kind, "inside-coloring": "" } : { inside: color.value, "inside-coloring": kind }));
  viewer.onSettled.push(() => {
    const isTransparent = viewer.flag("inside") === "transparent";
    showChoice("insides", isTransparent ? "transparent" : viewer.flag("inside-coloring") || "flat");
    document.body.toggleAttribute("data-transparent", isTransparent);
    if (!isTransparent) color.value = /^#\w{6}$/.test(viewer.flag("inside")) ? viewer.flag("inside") : "#000000";
  });
}

/**
 * @param {Viewer} viewer
 * @param {{ name: string, colors: number[][] }[]} palettes
 * @param {string[]} colorings
 * @returns {void}
 */
export function setUpLook(viewer, palettes, colorings) {
  for (const { name, colors } of palettes) {
    const swatch = document.createElement("span");
    swatch.style.background = cssGradient(colors);
    addButton(part("palettes"), name, () => viewer.change({ palette: name })).prepend(swatch);
  }
  viewer.onSettled.push(() => showChoice("palettes", viewer.flag("palette")));
  setUpColoring(viewer, colorings);
  setUpLight(viewer);
  setUpInside(viewer);
}
