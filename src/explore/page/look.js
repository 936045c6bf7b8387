// The colouring, the outline and the inside of the chosen layer.

import { found } from "./address.js";
import { addButton, input, onChoice, part, showChoice } from "./dom.js";
import { Slider } from "./slider.js";

/**
 * @import { Flags } from "./address.js"
 * @import { ChosenLayer } from "./layer.js"
 * @import { About } from "./passes.js"
 */

/**
 * @param {ChosenLayer} layer
 * @param {string[]} colorings
 * @returns {void}
 */
function setUpColoring(layer, colorings) {
  /** @type {About | undefined} */
  let about;
  /** @type {(flags: Flags, gesture?: string) => void} a frame of a film has a tone, which would overrule these */
  const change = (flags, gesture) => layer.change({ tone: "", ...flags }, gesture);
  const isLinear = () => layer.flag("curve") === "linear" || (!layer.flags.curve && layer.flag("cycle") !== "");
  const offset = new Slider(input("offset"), false, (offset) => layer.change({ offset }, "offset"));
  const cycle = new Slider(input("cycle"), true, (cycle) => change({ cycle, curve: layer.flag("curve") || (isLinear() ? "" : "auto") }, "cycle"));
  for (const coloring of colorings) addButton(part("colorings"), coloring, () => change({ coloring }));
  part("auto-cycle").onclick = () => change({ cycle: "", curve: "" });
  part("curve").onclick = () => change({ cycle: "", curve: isLinear() ? "" : "linear" });

  const weight = new Slider(input("outline"), true, (outline) => layer.change({ outline }, "outline"));
  onChoice("outlines", (outline) => layer.change({ outline }));
  // The server says what it has found for the first layer only.
  const showFound = () => {
    if (about && layer.number === 0 && !layer.flag("cycle")) cycle.show(about.cycle);
    if (about && layer.number === 0 && !Number(layer.flag("outline"))) weight.show(about.outline);
  };
  layer.viewer.onPicture.push((latest) => {
    about = latest;
    if (document.body.dataset.pass !== "none") showFound();
  });
  layer.onShow.push(() => {
    showChoice("colorings", layer.flag("coloring"));
    offset.show(((Number(layer.flag("offset")) % 1) + 1) % 1);
    if (layer.flags.cycle) cycle.show(Number(layer.flags.cycle));
    for (const id of ["cycle", "auto-cycle", "curve"]) {
      part(id).toggleAttribute("disabled", ["histogram", "distance"].includes(layer.flag("coloring")));
    }
    part("auto-cycle").ariaPressed = String(!layer.flag("cycle"));
    part("curve").ariaPressed = String(!isLinear());
    const outline = layer.flag("outline") || (found(layer.flags).includes("outline") ? "default" : "off");
    showChoice("outlines", Number(outline) ? "auto" : outline);
    if (Number(outline)) weight.show(Number(outline));
  });
}

/**
 * @param {ChosenLayer} layer
 * @returns {void}
 */
function setUpInside(layer) {
  const color = input("inside");
  color.oninput = () => layer.change({ inside: color.value, "inside-coloring": "" }, "inside");
  onChoice("insides", (kind) => layer.change(kind === "transparent" ? { inside: kind, "inside-coloring": "" } : { inside: color.value, "inside-coloring": kind }));
  layer.onShow.push(() => {
    // The inside of any but the first layer is transparent unless it is given.
    const inside = layer.flag("inside") || (layer.number > 0 ? "transparent" : "#000000");
    showChoice("insides", inside === "transparent" ? inside : layer.flag("inside-coloring") || "flat");
    document.body.toggleAttribute("data-transparent", layer.viewer.flag("inside") === "transparent");
    if (/^#\w{6}$/.test(inside)) color.value = inside;
  });
}

/**
 * @param {ChosenLayer} layer
 * @param {string[]} colorings
 * @returns {void}
 */
export function setUpLook(layer, colorings) {
  setUpColoring(layer, colorings);
  setUpInside(layer);
}
