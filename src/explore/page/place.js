// Where the view is: the presets, and the fields that show and edit it.

import { OF_THE_FORMULA, OF_THE_PLACE, given, without } from "./address.js";
import { addButton, find, input, onKeys, part, say, textArea } from "./dom.js";
import { Field } from "./field.js";

/**
 * @import { Flags } from "./address.js"
 * @import { Viewer } from "./viewer.js"
 * @typedef {{ title: string, places: Record<string, Flags>, about: Record<string, string> }} Presets
 */

/** The changes that leave a place behind, with the values that were chosen for it. */
export const NOWHERE = without(`${OF_THE_PLACE} iter cycle curve tone`);
/** The parts of a figure that are points of one plane. */
export const NO_POINTS = without("mark orbit");

/**
 * The changes that leave a formula behind, for one that `hasC` or has not. Basins are for those without, and Fractint's colours were
 * chosen for one picture.
 * @param {Flags} flags
 * @param {boolean} hasC
 * @returns {Flags}
 */
export function withoutTheFormula(flags, hasC) {
  const losesItsColors = ["basin", "fractint"].includes(flags.coloring) || (!hasC && flags.coloring === "smooth");
  return {
    ...without(`${OF_THE_FORMULA} ray equipotential`),
    ...NO_POINTS,
    ...(losesItsColors && without("coloring palette")),
    ...(flags.fractint && without("fractint inside-coloring")),
  };
}

/**
 * @param {Viewer} viewer
 * @returns {Promise<void>}
 */
async function addPresets(viewer) {
  /** @type {Presets[]} */
  const groups = await (await fetch("/places.json")).json();
  /** @type {(place: Flags) => void} */
  const visit = (place) => {
    // A zoom sets the height, and an upright window would lose the sides.
    const { width, height } = viewer.screen.canvas;
    const zoomBy = place.zoom && width < height ? (width / height).toPrecision(2) : "";
    const hasC = !place.formula?.startsWith("newton");
    viewer.change((flags) => ({ ...NOWHERE, ...withoutTheFormula(flags, hasC), flip: "", ...place, "zoom-by": zoomBy }));
  };
  for (const { title, places, about } of groups) {
    const heading = Object.assign(document.createElement("h2"), { textContent: title });
    const choices = Object.assign(document.createElement("div"), { className: "choices" });
    part("presets").append(heading, choices);
    for (const [name, place] of Object.entries(places)) addButton(choices, name, () => visit(place)).title = about[name];
  }
}

/**
 * Makes the field with this `data-flag` show and edit that flag.
 * @param {Viewer} viewer
 * @param {string} name
 * @param {(text: string, flags: Flags) => Flags} [others] the changes that go with a new value
 * @returns {void}
 */
export function bindField(viewer, name, others = () => ({})) {
  const field = new Field(find(`[data-flag=${name}]`, HTMLInputElement), (text, onOutcome) => {
    /** @type {(flags: Flags) => Flags} */
    const changes = (flags) => (text === given(flags, name) ? {} : { tone: "", ...others(text, flags), [name]: text });
    viewer.change(changes, { onOutcome });
  });
  viewer.onSettled.push(() => field.show(given(viewer.flags, name)));
}

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
export function setUpPlace(viewer) {
  for (const name of ["zoom", "rotate", "iter", "stretch", "skew"]) bindField(viewer, name);
  // A place in one set means nothing in another, but a Julia set's frame suits the next constant too.
  bindField(viewer, "julia", (text, flags) => (!text === !flags.julia ? {} : { ...NOWHERE, ...NO_POINTS }));
  for (const [index, name] of ["re", "im"].entries()) {
    const field = new Field(textArea(name), (text, onOutcome) => viewer.change({}, { fields: { [name]: text || "0" }, onOutcome }));
    viewer.onSettled.push(() => field.show(viewer.flag("center").split(",")[index]));
  }
  input("flip").onchange = () => viewer.change({ tone: "", flip: String(input("flip").checked) });
  viewer.onSettled.push(() => (input("flip").checked = viewer.flag("flip") !== ""));
  onKeys({ Home: () => viewer.change((flags) => ({ ...NOWHERE, julia: flags.julia ?? "" })) });
  addPresets(viewer).catch(say);
}
