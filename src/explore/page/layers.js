// The list of layers, with the top one first.

import { layersOf } from "./address.js";
import { find, fromTemplate, input, part, rowsOf } from "./dom.js";
import { Slider } from "./slider.js";

/**
 * @import { Layer } from "./address.js"
 * @import { ChosenLayer } from "./layer.js"
 */

/** Over the first. */
const MOST_LAYERS = 16;
/** It shows at once over any look. */
const NEW_LAYER = { coloring: "stripes", palette: "grey", blend: "soft-light" };

/**
 * The row for the layer with this `number`, from 1 for the one over the first.
 * @param {ChosenLayer} chosen
 * @param {number} number
 * @param {string[]} blends
 * @returns {HTMLElement}
 */
function newRow(chosen, number, blends) {
  const row = fromTemplate("layer");
  const index = number - 1;
  const shown = find(".shown", HTMLInputElement, row);
  const blend = find("select", HTMLSelectElement, row);
  blend.append(...blends.map((name) => new Option(name)));
  /** @type {(step: number, selector: string) => () => void} */
  const moving = (step, selector) => () => {
    chosen.editTheList((layers) => layers.splice(index + step, 0, ...layers.splice(index, 1)));
    chosen.number = number + step;
    find(selector, HTMLElement, part("layers").children[index + step]).focus();
  };
  find(".name", HTMLElement, row).onclick = () => chosen.choose(number);
  find(".up", HTMLElement, row).onclick = moving(1, ".name");
  find(".down", HTMLElement, row).onclick = moving(-1, ".name");
  find(".remove", HTMLElement, row).onclick = () => {
    chosen.editTheList((layers) => layers.splice(index, 1));
    part("add-layer").focus();
  };
  /** @type {(changes: Partial<Layer>) => void} */
  const update = (changes) => chosen.editTheList((layers) => Object.assign(layers[index], changes, { flags: { ...layers[index].flags, ...changes.flags } }));
  shown.onchange = () => update({ isHidden: !shown.checked });
  blend.onchange = () => update({ flags: { blend: blend.value } });
  return row;
}

/**
 * @param {ChosenLayer} chosen
 * @param {string[]} blends
 * @returns {void}
 */
export function setUpLayers(chosen, blends) {
  const { viewer } = chosen;
  const opacity = new Slider(input("opacity"), false, (opacity) => chosen.change({ opacity }, "opacity"));
  part("base").onclick = () => chosen.choose(0);
  part("add-layer").onclick = () => {
    chosen.editTheList((layers) => layers.push({ flags: NEW_LAYER, isHidden: false }));
    chosen.number = MOST_LAYERS;
  };
  chosen.onShow.push(() => {
    const layers = layersOf(viewer.flags);
    for (const [index, row] of rowsOf(part("layers"), layers.length, (index) => newRow(chosen, index + 1, blends)).entries()) {
      const { flags, isHidden } = layers[index];
      Object.assign(find(".name", HTMLElement, row), { textContent: flags.coloring, ariaPressed: String(chosen.number === index + 1) });
      find(".shown", HTMLInputElement, row).checked = !isHidden;
      find("select", HTMLSelectElement, row).value = flags.blend ?? "normal";
      find(".up", HTMLButtonElement, row).disabled = index + 1 === layers.length;
      find(".down", HTMLButtonElement, row).disabled = index === 0;
    }
    Object.assign(part("base"), { textContent: `Base: ${viewer.flag("coloring")}`, ariaPressed: String(chosen.number === 0), hidden: layers.length === 0 });
    part("add-layer").toggleAttribute("disabled", layers.length === MOST_LAYERS);
    part("opacities").hidden = chosen.number === 0;
    opacity.show(Number(chosen.flag("opacity") || 1));
  });
}
