// The relief, its material, and its lights. Those stand on a disc, which is the sky over the picture: the middle is straight above.

import { without } from "./address.js";
import { find, input, onKeys, part, rowsOf, select } from "./dom.js";
import { Slider } from "./slider.js";

/**
 * @import { ChosenLayer } from "./layer.js"
 * @typedef {{ degrees: number, color: string, elevation: number }} Light
 */

/** In degrees. */
const USUAL_DIRECTION = 135;
const USUAL_ELEVATION = 40;
const DEGREES_A_KEY = 5;
const MOST_LIGHTS = 4;
const NEW_COLORS = ["#ffffff", "#4080ff", "#ff8040", "#40c080"];

/** @type {(degrees: number) => number} */
const withinATurn = (degrees) => ((Math.round(degrees) % 360) + 360) % 360;

/**
 * With none of its own, a relief has a white one.
 * @param {ChosenLayer} layer
 * @returns {Light[]}
 */
function lightsOf(layer) {
  return (layer.flag("light") || `${layer.flag("relief") || USUAL_DIRECTION}`).split("; ").map((text) => {
    const [degrees, color = NEW_COLORS[0], elevation = USUAL_ELEVATION] = text.split(":");
    return { degrees: Number(degrees), color, elevation: Number(elevation) };
  });
}

class Sky {
  /** @type {Light[]} */
  lights = [];
  #chosen = 0;
  #layer;

  /** @param {ChosenLayer} layer */
  constructor(layer) {
    this.#layer = layer;
    input("light-color").oninput = () => this.edit(() => (this.lights[this.#chosen].color = input("light-color").value), "light colour");
    part("add-light").onclick = () =>
      this.edit(() => {
        const { length } = this.lights;
        this.#chosen = this.lights.push({ degrees: this.lights[length - 1].degrees + 130, color: NEW_COLORS[length], elevation: 30 }) - 1;
      });
    part("remove-light").onclick = () => this.edit(() => this.lights.splice(this.#chosen, 1));
    layer.onShow.push(() => {
      this.lights = lightsOf(layer);
      this.#show();
    });
  }

  /**
   * @param {() => void} change
   * @param {string} [gesture]
   * @returns {void}
   */
  edit(change, gesture) {
    change();
    this.#show();
    const light = this.lights.map(({ degrees, color, elevation }) => `${withinATurn(degrees)}:${color}:${elevation}`).join("; ");
    this.#layer.change({ light }, gesture);
  }

  /**
   * @param {number} index
   * @returns {HTMLElement}
   */
  #newHandle(index) {
    const handle = Object.assign(document.createElement("button"), { role: "slider", ariaValueMax: "360", ariaLabel: `Light ${index + 1}` });
    /** @type {(degrees: number, elevation: number) => void} */
    const put = (degrees, elevation) =>
      this.edit(() => Object.assign(this.lights[index], { degrees, elevation: Math.round(Math.min(90, Math.max(0, elevation))) }), "light");
    handle.onfocus = () => {
      this.#chosen = index;
      this.#show();
    };
    handle.onpointerdown = (event) => {
      handle.focus();
      handle.setPointerCapture(event.pointerId);
    };
    handle.onpointermove = (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      const { left, top, width } = part("sky").getBoundingClientRect();
      const right = (2 * (event.clientX - left)) / width - 1;
      const up = 1 - (2 * (event.clientY - top)) / width;
      put((Math.atan2(up, right) * 180) / Math.PI, 90 * (1 - Math.hypot(right, up)));
    };
    handle.onkeydown = (event) => {
      const steps = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
      if (!steps) return;
      event.preventDefault();
      put(this.lights[index].degrees + steps[0] * DEGREES_A_KEY, this.lights[index].elevation + steps[1] * DEGREES_A_KEY);
    };
    return handle;
  }

  /** @returns {void} */
  #show() {
    this.#chosen = Math.min(this.#chosen, this.lights.length - 1);
    for (const [index, handle] of rowsOf(part("sky"), this.lights.length, (index) => this.#newHandle(index)).entries()) {
      const { degrees, color, elevation } = this.lights[index];
      const reach = 50 * (1 - elevation / 90);
      const radians = (degrees * Math.PI) / 180;
      const style = { left: `${50 + reach * Math.cos(radians)}%`, top: `${50 - reach * Math.sin(radians)}%`, background: color };
      Object.assign(/** @type {HTMLElement} */ (handle).style, style);
      Object.assign(handle, { ariaValueNow: String(withinATurn(degrees)), ariaCurrent: String(index === this.#chosen) });
    }
    input("light-color").value = this.lights[this.#chosen].color.slice(0, 7);
    find("#add-light", HTMLButtonElement).disabled = this.lights.length === MOST_LIGHTS;
    find("#remove-light", HTMLButtonElement).disabled = this.lights.length === 1;
  }
}

/**
 * @param {ChosenLayer} layer
 * @param {string[]} heights
 * @returns {void}
 */
export function setUpLights(layer, heights) {
  const sky = new Sky(layer);
  /** @type {(degrees: string) => void} all the lights turn with the first */
  const turnTo = (degrees) => {
    if (!layer.flag("light")) return layer.change({ relief: degrees }, "light");
    const turn = Number(degrees) - sky.lights[0].degrees;
    sky.edit(() => sky.lights.forEach((light) => (light.degrees += turn)), "light");
  };
  const direction = new Slider(input("light"), false, turnTo);
  /** @type {[string, number][]} each flag with its usual value */
  const amounts = [["relief-depth", 1], ["gloss", 0], ["metal", 0]];
  for (const [name, usual] of amounts) {
    const slider = new Slider(input(name), false, (value) => layer.change({ [name]: value }, name));
    layer.onShow.push(() => slider.show(Number(layer.flag(name) || usual)));
  }
  /** @type {(isOn: boolean) => void} */
  const turn = (isOn) => layer.change({ ...without("relief-depth relief-from gloss metal light"), relief: isOn ? String(USUAL_DIRECTION) : "" });
  input("relief").onchange = () => turn(input("relief").checked);
  onKeys({ r: () => turn(!layer.flag("relief")) });
  select("height").append(...heights.map((name) => new Option(name)));
  select("height").onchange = () => layer.change({ "relief-from": select("height").value });
  layer.onShow.push(() => {
    input("relief").checked = layer.flag("relief") !== "";
    select("height").value = layer.flag("relief-from") || heights[0];
    direction.show(withinATurn(sky.lights[0].degrees));
  });
}
