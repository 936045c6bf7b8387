// A slider with its value beside it.

import { find } from "./dom.js";

/** @type {(value: number) => string} */
const short = (value) => String(Number(value.toPrecision(4)));

export class Slider {
  #range;
  #isLogarithmic;

  /**
   * @param {HTMLInputElement} range
   * @param {boolean} isLogarithmic
   * @param {(value: string) => void} action
   */
  constructor(range, isLogarithmic, action) {
    this.#range = range;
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
