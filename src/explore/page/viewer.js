// The page's one state, and the only way to change it.
//
// Whatever the user asks for is a *wish*. Wishes wait in a queue. Each in turn is applied to the state by the server, which has the
// digits, and becomes a step of the history. The state that they come to is then drawn, and every control shows it.
//
// One request is under way at a time. A state's first picture is waited for. So a flight or a slider gets pictures as fast as they
// can be made, and a reference orbit is not begun again for every move.

import { areApart, changed, flagsOf } from "./address.js";
import { isCancellation } from "./dom.js";
import { Passes } from "./passes.js";
import { STILL, then, undone } from "./screen.js";
import { TAB, ask } from "./server.js";

/**
 * @import { Flags } from "./address.js"
 * @import { History } from "./history.js"
 * @import { About } from "./passes.js"
 * @import { Move, Point, Screen } from "./screen.js"
 * @typedef {{ stops: { at: number }[], colors: number[][], text: string }} Gradient
 * @typedef {object} View what the server says of a state
 * @property {string} address
 * @property {string} zoom
 * @property {Gradient[]} gradients those of the layers, from the bottom up
 * @property {boolean} hasC
 * @property {boolean} distorts
 * @property {boolean} hasRays
 * @property {string} formula the same for any spelling of it
 * @property {number | null} power
 * @typedef {object} Manner
 * @property {string} [gesture] Wishes with one name that follow closely are one step.
 * @property {boolean} [isLong] They are, however long they take.
 * @property {Flags} [fields] more for the server to apply
 * @property {(refusal: Error | undefined) => void} [onOutcome] It takes the place of `onError`.
 * @typedef {object} Wish
 * @property {"edit" | "replace" | "travel"} kind A travel moves through the history, and the others add to it.
 * @property {(address: string) => string} edit
 * @property {Move} move
 * @property {Manner} manner
 * @property {boolean} beginsAStep
 */

/** In milliseconds. Wishes that are further apart are two gestures, unless a button or a finger has been down all the while. */
const ONE_GESTURE = 700;
/** A first picture is given up once the view has moved by this factor. */
const OUT_OF_REACH = 64;

export class Viewer {
  /** The state, without what has been asked since. */
  address = "";
  /** @type {View | undefined} */
  view;
  /** @type {((view: View, hasJumped: boolean) => void)[]} called for every state. It has jumped unless a move has led to it. */
  onView = [];
  /** @type {((view: View) => void)[]} called when nothing more has been asked, so that controls may show the flags */
  onSettled = [];
  /** @type {((about: About) => void)[]} */
  onPicture = [];
  /** @type {((error: unknown) => void)[]} */
  onError = [];
  /** @type {(() => void)[]} called when the user asks for another state */
  onWish = [];
  /** @type {Wish[]} */
  #wishes = [];
  #work = new AbortController();
  #isRunning = false;
  #isGranting = false;
  #isHurried = false;
  #awaitsFirstPicture = false;
  /** The state that the picture on the screen is of. */
  #shown = "";
  #gesture = { name: "", time: 0 };
  #isPressed = false;
  /** Whether the last step of the history is that of the gesture under way. */
  #isStepOpen = false;
  #passes;

  /**
   * @param {Screen} screen
   * @param {History} history
   */
  constructor(screen, history) {
    this.screen = screen;
    this.history = history;
    this.#passes = new Passes(screen);
    addEventListener("resize", () => {
      screen.fit();
      this.#travel(() => {});
    });
    for (const kind of ["pointerdown", "pointerup", "pointercancel"]) {
      const note = () => {
        this.#isPressed = kind === "pointerdown";
        if (this.#isPressed) this.endGesture();
      };
      addEventListener(kind, note, { capture: true });
    }
    history.onTravel.push(() => {
      this.#dropWishes();
      this.showTheHistory();
    });
  }

  /** @returns {Flags} */
  get flags() {
    return flagsOf(this.address);
  }

  /** @returns {Flags} what the server has to know of the window */
  get window() {
    return { size: this.screen.size, tab: TAB };
  }

  /**
   * @param {string} name
   * @returns {string} empty if the state has no such flag
   */
  flag(name) {
    return this.flags[name] ?? "";
  }

  /**
   * Replaces the state whole.
   * @param {string} address
   * @param {Manner} [manner]
   * @returns {void}
   */
  go(address, manner = {}) {
    this.#wish("replace", () => address, STILL, manner);
  }

  /**
   * Changes some of its flags. A function is given those that the wishes before this one lead to.
   * @param {Flags | ((flags: Flags) => Flags)} changes
   * @param {Manner} [manner]
   * @returns {void}
   */
  change(changes, manner = {}) {
    this.#wish("edit", (address) => changed(address, typeof changes === "function" ? changes(flagsOf(address)) : changes), STILL, manner);
  }

  /**
   * Magnifies by `scale`, and takes the point `from` to `to`. The old picture follows at once.
   * @param {number} scale
   * @param {Point} from
   * @param {Point} to
   * @param {boolean} [isContinuous] whether this is one of many small moves
   * @returns {void}
   */
  move(scale, from, to, isContinuous = false) {
    const move = this.screen.moveOf(scale, from, to);
    this.screen.move(move);
    this.#wish("edit", (address) => address, move, { gesture: isContinuous ? "move" : "" });
  }

  /**
   * Undoes a step for −1, and redoes one for 1.
   * @param {number} steps
   * @returns {void}
   */
  step(steps) {
    for (const listener of this.onWish) listener();
    this.#work.abort();
    this.#travel(() => this.history.move(steps));
  }

  /**
   * Shows the step that the history is at.
   * @returns {void}
   */
  showTheHistory() {
    this.step(0);
  }

  /**
   * Waits until the state has all that was asked for so far. What is copied, saved or searched must start from that.
   * @returns {Promise<void>}
   */
  async settled() {
    if (this.#wishes.length > 0) this.#work.abort();
    while (this.#wishes.length > 0 || this.#isGranting) await new Promise((resolve) => setTimeout(resolve, 5));
  }

  /** @returns {void} */
  endGesture() {
    this.#gesture.name = "";
  }

  /**
   * Stops drawing. A state that has no picture yet is given up for the one that is on the screen.
   * @returns {void}
   */
  stop() {
    const hasPicture = !this.#awaitsFirstPicture && this.#wishes.length === 0;
    this.#dropWishes();
    this.#work.abort();
    if (hasPicture || !this.#shown || this.#shown === this.address) document.body.dataset.pass = "stopped";
    else this.#goBackToThePicture();
  }

  /** @returns {void} */
  #goBackToThePicture() {
    const { history } = this;
    this.#travel(() => {
      const steps = history.nearest((address) => address === this.#shown);
      if (steps === undefined) history.amend(this.#shown);
      else history.move(steps);
    });
  }

  /** @returns {void} */
  #dropWishes() {
    this.screen.move(undone(this.#pendingMove()));
    this.#wishes = [];
  }

  /** @returns {Move} */
  #pendingMove() {
    return this.#wishes.map((wish) => wish.move).reduce(then, STILL);
  }

  /**
   * @param {() => void} moveTheHistory
   * @returns {void}
   */
  #travel(moveTheHistory) {
    const edit = () => {
      moveTheHistory();
      return this.history.address;
    };
    this.#wish("travel", edit, STILL, {});
  }

  /**
   * @param {Wish["kind"]} kind
   * @param {Wish["edit"]} edit
   * @param {Move} move
   * @param {Manner} manner
   * @returns {void}
   */
  #wish(kind, edit, move, manner) {
    if (kind !== "travel") for (const listener of this.onWish) listener();
    const now = performance.now();
    const isSoon = manner.isLong || this.#isPressed || now - this.#gesture.time < ONE_GESTURE;
    const beginsAStep = !manner.gesture || manner.gesture !== this.#gesture.name || !isSoon;
    this.#gesture = { name: manner.gesture ?? "", time: now };
    const last = this.#wishes.at(-1);
    if (last && !beginsAStep) {
      const earlier = last.edit;
      Object.assign(last, { edit: (/** @type {string} */ address) => edit(earlier(address)), move: then(last.move, move), manner });
    } else {
      this.#wishes.push({ kind, edit, move, manner, beginsAStep });
    }
    document.body.dataset.pass = "none";
    const isFarAway = kind === "replace" || Math.abs(Math.log(this.#pendingMove().scale)) > Math.log(OUT_OF_REACH);
    // A single action need not wait for a slow picture that it makes useless. One of many small ones must, or none would be drawn.
    if (isFarAway || !this.#awaitsFirstPicture || (!manner.gesture && move === STILL)) this.#work.abort();
    this.#isHurried ||= this.#awaitsFirstPicture;
    if (!this.#isRunning) this.#run();
  }

  /** @returns {Promise<void>} */
  async #run() {
    this.#isRunning = true;
    while (this.#wishes.length > 0) {
      this.#work = new AbortController();
      this.#awaitsFirstPicture = true;
      const { signal } = this.#work;
      const isHurried = this.#isHurried;
      const isNearby = this.#wishes.every((wish) => wish.move !== STILL);
      this.#isHurried = false;
      this.#isGranting = true;
      for (const wish of this.#wishes.splice(0)) await this.#grant(wish);
      this.#isGranting = false;
      if (this.view && this.#wishes.length === 0) for (const listener of this.onSettled) listener(this.view);
      try {
        if (this.address) await this.#draw({ address: this.address, isNearby, isHurried, signal });
      } catch (error) {
        if (!isCancellation(error)) this.#fail(error);
      }
    }
    this.#awaitsFirstPicture = this.#isRunning = false;
  }

  /**
   * Has the server apply a wish, and records the state that it leads to.
   * @param {Wish} wish
   * @returns {Promise<void>}
   */
  async #grant({ kind, edit, move, manner, beginsAStep }) {
    const { width, height } = this.screen.canvas;
    const { scale, x, y } = move;
    const address = edit(this.address);
    const fields = {
      size: this.screen.size,
      move: move === STILL ? "" : `${width / 2 - (x / scale) * height},${height / 2 - (y / scale) * height},${scale}`,
      reopen: kind === "edit" && areApart(this.address, address) ? "true" : "",
      ...manner.fields,
    };
    this.#isStepOpen &&= !beginsAStep;
    try {
      /** @type {View} */
      const view = await (await ask("/view", address, fields)).json();
      const hasJumped = move === STILL && areApart(this.address, view.address);
      this.#record(view, kind);
      for (const listener of this.onView) listener(view, hasJumped);
      manner.onOutcome?.(undefined);
    } catch (refusal) {
      this.screen.move(undone(move));
      if (manner.onOutcome) manner.onOutcome(/** @type {Error} */ (refusal));
      else for (const listener of this.onError) listener(refusal);
      // An address that cannot be shown gives way to the last state, or at first to the whole set.
      if (kind === "travel") this.history.amend(this.address);
      if (kind === "travel" && !this.address && address) this.#travel(() => {});
    }
  }

  /**
   * @param {View} view
   * @param {Wish["kind"]} kind
   * @returns {void}
   */
  #record(view, kind) {
    if (kind === "travel" || this.#isStepOpen) {
      this.history.amend(view.address);
    } else if (view.address !== this.address) {
      this.history.add(view.address);
      this.#isStepOpen = true;
    }
    this.address = view.address;
    this.view = view;
  }

  /**
   * Draws pass after pass, until the user asks for something else.
   * @param {import("./passes.js").Order} order
   * @returns {Promise<void>}
   */
  async #draw(order) {
    for await (const about of this.#passes.draw(order, () => this.#pendingMove())) {
      this.#shown = order.address;
      this.#awaitsFirstPicture = false;
      if (this.#wishes.length === 0) document.body.dataset.pass = about.pass;
      for (const listener of this.onPicture) listener(about);
      if (this.#wishes.length > 0) return;
    }
  }

  /**
   * @param {unknown} error
   * @returns {void}
   */
  #fail(error) {
    for (const listener of this.onError) listener(error);
    if (this.#wishes.length > 0) return;
    document.body.dataset.pass = "failed";
    if (this.#shown && this.#shown !== this.address) this.#goBackToThePicture();
  }
}
