// The palettes to choose from: the built-in ones, and the user's own, which the browser keeps.

import { addButton, cssGradient, part, say, showChoice } from "./dom.js";
import { Stops, cssColor } from "./stops.js";

/** @import { ChosenLayer } from "./layer.js" */

/** The key in the browser's storage, and the mark of what is there. */
const FORMAT = "mandel-gradients";
const VERSION = 1;
/** Beyond so many, the oldest is dropped. */
const MOST = 48;

/** @returns {string[] | undefined} the newest first; none if what is there cannot be read, and is to be left alone */
function stored() {
  try {
    const { version, gradients } = JSON.parse(localStorage.getItem(FORMAT) ?? `{"version": ${VERSION}, "gradients": []}`);
    return version === VERSION ? gradients.map(String) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {HTMLElement} parent
 * @param {string} name
 * @param {string} background
 * @param {() => void} action
 * @returns {HTMLButtonElement}
 */
function addSwatch(parent, name, background, action) {
  const swatch = document.createElement("span");
  const button = addButton(parent, name, action);
  swatch.style.background = background;
  button.prepend(swatch);
  return button;
}

export class Swatches {
  #layer;

  /**
   * @param {ChosenLayer} layer
   * @param {{ name: string, colors: number[][] }[]} palettes
   */
  constructor(layer, palettes) {
    this.#layer = layer;
    for (const { name, colors } of palettes) addSwatch(part("palettes"), name, cssGradient(colors), () => layer.change({ palette: name }));
    layer.onShow.push(() => this.#showChoice());
    // Another tab may add one.
    addEventListener("storage", () => this.#show());
    this.#show();
  }

  /**
   * Keeps a gradient of the user's, in place of any that it is a new version of.
   * @param {string} text
   * @param {string} [earlier]
   * @returns {void}
   */
  keep(text, earlier) {
    const others = stored()?.filter((other) => other !== text && other !== earlier);
    try {
      if (others) localStorage.setItem(FORMAT, JSON.stringify({ format: FORMAT, version: VERSION, gradients: [text, ...others].slice(0, MOST) }));
    } catch {
      say("The browser has no room to keep this gradient. Save the palette to keep it.");
    }
    this.#show();
  }

  /** @returns {void} */
  #show() {
    const gradients = stored() ?? [];
    part("own-palettes").replaceChildren();
    for (const [index, text] of gradients.entries()) {
      const colors = new Stops(text).all.map((stop) => `${cssColor(stop)} ${100 * stop.at}%`);
      const background = `linear-gradient(to right, ${[colors[0], ...colors].join()})`;
      addSwatch(part("own-palettes"), `mine ${gradients.length - index}`, background, () => this.#layer.change({ palette: text })).value = text;
    }
    this.#showChoice();
  }

  /** @returns {void} */
  #showChoice() {
    for (const group of ["palettes", "own-palettes"]) showChoice(group, this.#layer.flag("palette"));
  }
}
