// The layer that the Look panel edits. The first one's flags are those of the state itself.

import { asFlags, given, layersOf, withChanges } from "./address.js";

/**
 * @import { Flags, Layer } from "./address.js"
 * @import { Gradient, Viewer } from "./viewer.js"
 */

export class ChosenLayer {
  /** From 0 for the first. */
  number = 0;
  /** @type {((gradient: Gradient) => void)[]} called when controls may show its flags */
  onShow = [];

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    viewer.onSettled.push(() => this.choose(this.number));
  }

  /** @returns {Flags} */
  get flags() {
    const { flags } = this.viewer;
    return this.number === 0 ? flags : (layersOf(flags)[this.number - 1]?.flags ?? {});
  }

  /**
   * @param {string} name
   * @returns {string} empty if it has no such flag, or only a value that was found for the view
   */
  flag(name) {
    return given(this.flags, name);
  }

  /**
   * @param {number} number
   * @returns {void}
   */
  choose(number) {
    const gradients = this.viewer.view?.gradients ?? [];
    this.number = Math.min(number, gradients.length - 1);
    for (const listener of this.onShow) listener(gradients[this.number]);
  }

  /**
   * @param {Flags} changes
   * @param {string} [gesture] its name, if this is one of many small changes
   * @returns {void}
   */
  change(changes, gesture) {
    const { number } = this;
    /** @type {(layers: Layer[]) => void} */
    const edit = (layers) => {
      const layer = layers[number - 1];
      if (layer) layer.flags = withChanges(layer.flags, changes);
    };
    if (number === 0) this.viewer.change(changes, { gesture });
    else this.editTheList(edit, gesture);
  }

  /**
   * @param {(layers: Layer[]) => void} edit It changes those over the first.
   * @param {string} [gesture]
   * @returns {void}
   */
  editTheList(edit, gesture) {
    /** @type {(flags: Flags) => Flags} */
    const changes = (flags) => {
      const layers = layersOf(flags);
      edit(layers);
      return asFlags(layers);
    };
    this.viewer.change(changes, { gesture });
  }
}
