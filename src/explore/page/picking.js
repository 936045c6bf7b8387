// Waiting for the user to point at a place in the picture.

import { onKeys, say } from "./dom.js";

/** @import { Point } from "./screen.js" */

export class Picker {
  /** @type {{ button: HTMLElement, action: (at: Point) => void } | undefined} */
  #waiting;
  #canvas;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
    onKeys({ Escape: () => this.#end() });
  }

  /**
   * After a press of `button`, the next click goes to `action`.
   * @param {HTMLElement} button
   * @param {string} purpose such as "where to dive"
   * @param {(at: Point) => void} action
   * @returns {void}
   */
  offer(button, purpose, action) {
    button.onclick = () => {
      if (this.#end()?.button === button) return;
      this.#waiting = { button, action };
      button.ariaPressed = "true";
      say(`Click or tap ${purpose}, or pan it to the middle and press Enter.`);
      this.#canvas.focus();
    };
  }

  /**
   * @param {Point} at
   * @returns {boolean} whether it was waiting for a click
   */
  click(at) {
    const waiting = this.#end();
    waiting?.action(at);
    return waiting !== undefined;
  }

  /** @returns {{ button: HTMLElement, action: (at: Point) => void } | undefined} what was waiting */
  #end() {
    const waiting = this.#waiting;
    if (waiting) waiting.button.ariaPressed = "false";
    this.#waiting = undefined;
    return waiting;
  }
}
