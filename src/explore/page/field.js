// A field for a value of the state. What the user has typed is never wiped: it is applied, or it stays with the reason why not.

import { say } from "./dom.js";

/**
 * @typedef {(text: string, onOutcome: (refusal: Error | undefined) => void) => void} Apply
 * @typedef {object} Behaviour
 * @property {boolean} [follows] It is applied while it is typed, and not only by Enter or by leaving it.
 * @property {boolean} [hasLines] Enter starts a new line.
 * @property {() => void} [onCancel] It takes back what has been applied while following.
 * @property {() => void} [onEnd] The user has finished with it, one way or the other.
 */

/** In milliseconds, from the last key to applying a field that follows. */
const PAUSE = 350;

/**
 * The place in `text` that a `message` points to, if it does. The server counts from 1, and takes a run of spaces for one.
 * @param {string} message
 * @param {string} text
 * @returns {number | undefined}
 */
function placeOf(message, text) {
  const number = /at character (\d+)/.exec(message)?.[1];
  return number === undefined ? undefined : ([...text.matchAll(/\S|(?<=\S)\s+/g)][Number(number) - 1]?.index ?? text.length);
}

export class Field {
  /** What the state has. */
  #text = "";
  /** @type {string | undefined} what has been applied while following. Applying it again would undo what was done since. */
  #followed;
  #timer = 0;
  #fault = Object.assign(document.createElement("p"), { className: "fault", role: "status", hidden: true });
  #element;
  #apply;
  #behaviour;

  /**
   * @param {HTMLInputElement | HTMLTextAreaElement} element
   * @param {Apply} apply
   * @param {Behaviour} [behaviour]
   */
  constructor(element, apply, behaviour = {}) {
    this.#element = element;
    this.#apply = apply;
    this.#behaviour = behaviour;
    this.#isEdited = false;
    (element.closest("label") ?? element).after(this.#fault);
    element.oninput = () => {
      this.#isEdited = true;
      this.#followed = undefined;
      clearTimeout(this.#timer);
      if (behaviour.follows) this.#timer = setTimeout(() => this.#submit(false), PAUSE);
    };
    // Going to another window is no decision.
    element.onblur = () => document.activeElement !== element && this.#isEdited && this.#submit(true);
    element.onkeydown = (event) => this.#onKey(event);
  }

  /** @returns {boolean} whether the user's text is in the field, and not the state's */
  get #isEdited() {
    return !this.#element.hasAttribute("data-shows-state");
  }

  /** @param {boolean} isEdited */
  set #isEdited(isEdited) {
    this.#element.toggleAttribute("data-shows-state", !isEdited);
  }

  /**
   * @param {string} text what the state has
   * @returns {void}
   */
  show(text) {
    const isOutdated = text !== this.#text && document.activeElement !== this.#element;
    this.#text = text;
    if (!this.#isEdited || isOutdated) this.#reset();
  }

  /** @returns {void} */
  #reset() {
    clearTimeout(this.#timer);
    this.#isEdited = false;
    if (this.#element.value !== this.#text) this.#element.value = this.#text;
    this.#showFault(undefined);
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  #onKey(event) {
    if (event.key === "Enter" && !event.shiftKey && !event.isComposing && !this.#behaviour.hasLines) {
      event.preventDefault();
      if (this.#isEdited) this.#submit(true);
    } else if (event.key === "Escape" && this.#isEdited) {
      // The panel stays open.
      event.stopPropagation();
      this.#behaviour.onCancel?.();
      this.#behaviour.onEnd?.();
      this.#reset();
    }
  }

  /**
   * @param {boolean} isFinal
   * @returns {void}
   */
  #submit(isFinal) {
    clearTimeout(this.#timer);
    const element = this.#element;
    const typed = element.value;
    if (typed === this.#followed) return this.#end();
    this.#apply(typed.trim(), (refusal) => {
      if (element.value !== typed) return;
      const place = this.#showFault(refusal);
      if (!isFinal) return void (this.#followed = refusal ? undefined : typed);
      if (place !== undefined && document.activeElement === element) element.setSelectionRange(place, place + 1);
      if (!refusal) return this.#end();
      if (document.activeElement === element) this.#fault.scrollIntoView({ block: "nearest" });
      else say(refusal);
    });
  }

  /** @returns {void} */
  #end() {
    this.#isEdited = false;
    this.#behaviour.onEnd?.();
  }

  /**
   * @param {Error | undefined} refusal
   * @returns {number | undefined} the place in the text that it points to
   */
  #showFault(refusal) {
    const text = this.#element.value;
    const place = refusal && placeOf(refusal.message, text);
    this.#element.ariaInvalid = String(refusal !== undefined);
    this.#fault.hidden = refusal === undefined;
    this.#fault.replaceChildren(refusal?.message ?? "");
    if (place === undefined) return undefined;
    const word = /^[\w-]+|^./.exec(text.slice(place))?.[0] ?? " ";
    const quotation = document.createElement("code");
    quotation.append(text.slice(0, place), Object.assign(document.createElement("mark"), { textContent: word }), text.slice(place + word.length));
    this.#fault.prepend(quotation);
    return place;
  }
}
