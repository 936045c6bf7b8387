// The entries of a file to choose from, such as those of a .par. Each gets its thumbnail when it is scrolled into sight.

import { addButton, isCancellation, part, reported, showImage } from "./dom.js";
import { openPanel } from "./sidebar.js";

export class Entries {
  /** @type {(() => Promise<void>)[]} the thumbnails that are in sight, and still to be drawn */
  #waiting = [];
  #isDrawing = false;
  #work = new AbortController();
  /** @type {IntersectionObserver | undefined} */
  #observer;

  constructor() {
    part("close-entries").onclick = () => {
      this.close();
      part("open").focus();
    };
  }

  /** @returns {void} */
  close() {
    this.#work.abort();
    this.#observer?.disconnect();
    this.#waiting = [];
    for (const image of part("entries").querySelectorAll("img")) URL.revokeObjectURL(image.src);
    part("entries").replaceChildren();
    part("entry-choice").hidden = true;
  }

  /**
   * @param {string[]} names
   * @param {(name: string) => Promise<void>} choose
   * @param {(name: string, signal: AbortSignal) => Promise<string>} draw It gives the URL of an entry's thumbnail.
   * @returns {void}
   */
  offer(names, choose, draw) {
    this.close();
    const { signal } = (this.#work = new AbortController());
    const observer = (this.#observer = new IntersectionObserver((changes) => {
      for (const { target } of changes.filter((change) => change.isIntersecting)) {
        observer.unobserve(target);
        this.#waiting.push(() => this.#fill(/** @type {HTMLButtonElement} */ (target), (name) => draw(name, signal)));
      }
      this.#drawThoseWaiting();
    }));
    const buttons = names.map((name) => addButton(part("entries"), name, reported(() => choose(name))));
    for (const button of buttons) {
      button.prepend(Object.assign(document.createElement("img"), { alt: "" }));
      observer.observe(button);
    }
    part("entry-choice").hidden = false;
    openPanel("places");
    buttons[0].focus();
  }

  /**
   * @param {HTMLButtonElement} button
   * @param {(name: string) => Promise<string>} draw
   * @returns {Promise<void>}
   */
  async #fill(button, draw) {
    try {
      showImage(/** @type {HTMLImageElement} */ (button.firstChild), await draw(button.value));
    } catch (error) {
      if (isCancellation(error)) return;
      button.title = /** @type {Error} */ (error).message;
      button.dataset.refused = "";
    }
  }

  /** @returns {Promise<void>} */
  async #drawThoseWaiting() {
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    for (let next; (next = this.#waiting.shift()); ) await next();
    this.#isDrawing = false;
  }
}
