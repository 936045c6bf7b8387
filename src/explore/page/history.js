// The one history: every state that the page has had, as addresses.
//
// The browser's own history follows it, so Back and Forward are undo and redo. That one cannot be the only one. It keeps about 50
// entries, and WebKit refuses more than 100 calls in 10 seconds.

/** The key in the tab's storage, where the steps wait while the page is loaded again. */
const STORED = "mandel-steps";
const MOST_STORED_CHARACTERS = 1_000_000;
/** At most so many calls in so many milliseconds. A step that is still changing is written at most once in a pause. */
const MOST_CALLS = 90;
const PERIOD = 10_000;
const PAUSE = 150;
/** In milliseconds. A move through the browser's history that has not come about by then never will. */
const LONGEST_TRAVEL = 1000;
/** As a destination: whichever step the browser's first entry has. */
const FIRST_ENTRY = -1;

export class History {
  /** @type {(() => void)[]} called when the user has moved through the browser's history, or has edited the address */
  onTravel = [];
  /** @type {string[]} */
  #steps = [];
  #at = 0;
  /** The step that the browser is at, and the address that it has for that. */
  #shown = { step: 0, address: "" };
  /** The step of the browser's last entry, and the last one that is still ours. */
  #last = 0;
  #lastValid = 0;
  /** @type {number[]} the times of the calls in the last period */
  #calls = [];
  /** @type {number | undefined} the step that the browser is on its way to */
  #destination;
  #timer = 0;

  /** @param {string} start the address if the page has none */
  constructor(start) {
    const step = history.state?.step;
    if (Number.isInteger(step)) this.#restore(step);
    this.#steps[this.#at] = location.hash.slice(1) || start;
    this.#last = this.#lastValid = this.#steps.length - 1;
    addEventListener("popstate", (event) => this.#arrive(event.state?.step));
    addEventListener("pagehide", () => this.#store());
  }

  /** @returns {string} */
  get address() {
    return this.#steps[this.#at];
  }

  /**
   * @param {number} steps negative to undo
   * @returns {boolean}
   */
  canMove(steps) {
    return this.#steps[this.#at + steps] !== undefined;
  }

  /**
   * @param {number} steps
   * @returns {void}
   */
  move(steps) {
    if (this.canMove(steps)) this.#at += steps;
    this.#follow();
  }

  /**
   * Makes `address` the next step. Those that were undone are dropped.
   * @param {string} address
   * @returns {void}
   */
  add(address) {
    this.#lastValid = Math.min(this.#lastValid, this.#at);
    this.#steps.splice(++this.#at, Infinity, address);
    this.#follow();
  }

  /**
   * Changes this step.
   * @param {string} address
   * @returns {void}
   */
  amend(address) {
    this.#steps[this.#at] = address;
    this.#follow();
  }

  /**
   * How many steps away the nearest is that `suits`, if any does. Of two that are as near, it is the earlier.
   * @param {(address: string) => boolean} suits
   * @returns {number | undefined}
   */
  nearest(suits) {
    const ways = this.#steps.flatMap((address, step) => (suits(address) ? [step - this.#at] : []));
    return ways.sort((one, other) => Math.abs(one) - Math.abs(other))[0];
  }

  /**
   * @param {(address: string) => boolean} suits
   * @returns {string | undefined} the last before this step that does
   */
  earlier(suits) {
    return this.#steps.slice(0, this.#at).findLast((address) => address !== undefined && suits(address));
  }

  /**
   * @param {number | undefined} step none if the user has edited the address, which makes a new entry
   * @returns {void}
   */
  #arrive(step) {
    const address = location.hash.slice(1);
    const isOurs = step !== undefined && [step, FIRST_ENTRY].includes(this.#destination ?? NaN);
    this.#destination = undefined;
    this.#shown = { step: step ?? this.#shown.step + 1, address: step === undefined ? "" : address };
    if (step === undefined) this.#steps.length = this.#last = this.#lastValid = this.#shown.step;
    if (!isOurs) {
      this.#at = this.#shown.step;
      this.#steps[this.#at] ??= address;
      for (const listener of this.onTravel) listener();
    }
    this.#follow();
  }

  /**
   * Brings the browser's history up to date, as fast as that is allowed.
   * @returns {void}
   */
  #follow() {
    if (this.#destination !== undefined) return;
    clearTimeout(this.#timer);
    const step = Math.min(this.#at, this.#lastValid);
    const isStale = this.#shown.step !== step || this.#shown.address !== this.#steps[step];
    if (!isStale && step === this.#at) return;

    const now = performance.now();
    this.#calls = this.#calls.filter((time) => time > now - PERIOD);
    const isAmending = step === this.#at && step === this.#shown.step;
    const ready = Math.max(this.#calls.length < MOST_CALLS ? 0 : this.#calls[0] + PERIOD, isAmending ? (this.#calls.at(-1) ?? -PAUSE) + PAUSE : 0);
    if (ready > now) return void (this.#timer = setTimeout(() => this.#follow(), ready - now));
    this.#calls.push(now);

    // The browser's first entry stands for every step that it has forgotten.
    const first = this.#last - (history.length - 1);
    const way = Math.max(step, first) - Math.max(this.#shown.step, first);
    if (way !== 0) return this.#travel(way, step <= first ? FIRST_ENTRY : step);
    if (!isStale) this.#last = this.#lastValid = step + 1;
    this.#write(isStale ? "replaceState" : "pushState", isStale ? step : step + 1);
    this.#follow();
  }

  /**
   * @param {"pushState" | "replaceState"} call
   * @param {number} step
   * @returns {void}
   */
  #write(call, step) {
    this.#shown = { step, address: this.#steps[step] };
    history[call]({ step }, "", `#${this.#steps[step]}`);
  }

  /**
   * @param {number} way
   * @param {number} step that of the entry there
   * @returns {void}
   */
  #travel(way, step) {
    this.#destination = step;
    history.go(way);
    this.#timer = setTimeout(() => {
      this.#destination = undefined;
      this.#write("replaceState", Math.min(this.#at, this.#lastValid));
      this.#follow();
    }, LONGEST_TRAVEL);
  }

  /** @returns {void} */
  #store() {
    let characters = 0;
    const nearestFirst = Object.entries(this.#steps).sort(([one], [other]) => Math.abs(+one - this.#at) - Math.abs(+other - this.#at));
    const steps = nearestFirst.filter(([, address]) => (characters += address.length) < MOST_STORED_CHARACTERS);
    try {
      sessionStorage.setItem(STORED, JSON.stringify(Object.fromEntries(steps)));
    } catch {
      // The browser's own entries are still there.
    }
  }

  /**
   * @param {number} step
   * @returns {void}
   */
  #restore(step) {
    this.#at = this.#shown.step = step;
    try {
      Object.assign(this.#steps, JSON.parse(sessionStorage.getItem(STORED) ?? "{}"));
    } catch {
      // The same.
    }
  }
}
