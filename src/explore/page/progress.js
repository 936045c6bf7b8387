// The stage and the progress of a request that takes a while.

import { find, part } from "./dom.js";
import { ask } from "./server.js";

/** @import { Flags } from "./address.js" */

/** In milliseconds. Work that is over sooner shows nothing. */
const QUIET = 350;
const POLL = 150;

export class Meter {
  /** @type {string[]} the jobs under way, of which the last is shown */
  #jobs = [];
  #box;
  #stage;
  #bar;

  /**
   * By the ids of its parts.
   * @param {string} box
   * @param {string} stage
   * @param {string} bar
   */
  constructor(box, stage, bar) {
    this.#box = part(box);
    this.#stage = part(stage);
    this.#bar = find(`#${bar}`, HTMLProgressElement);
  }

  /**
   * As `ask`, and shows how it goes.
   * @param {string} route
   * @param {string} address
   * @param {Flags} fields
   * @param {AbortSignal} signal
   * @returns {Promise<Response>}
   */
  async ask(route, address, fields, signal) {
    const job = Math.random().toString(36).slice(2);
    this.#jobs.push(job);
    const timer = setTimeout(() => this.#follow(job), QUIET);
    try {
      return await ask(route, address, { ...fields, job }, signal);
    } finally {
      clearTimeout(timer);
      this.#jobs = this.#jobs.filter((other) => other !== job);
      if (this.#jobs.length === 0) this.#box.hidden = true;
    }
  }

  /**
   * @param {string} job
   * @returns {Promise<void>}
   */
  async #follow(job) {
    while (this.#jobs.includes(job)) {
      /** @type {{ stage: string, done: number } | undefined} */
      const progress = await ask("/progress", "", { job }).then((response) => response.json(), () => undefined);
      if (progress && this.#jobs.at(-1) === job) {
        const stage = progress.stage || "preparing";
        this.#stage.textContent = `${stage[0].toUpperCase()}${stage.slice(1)} ${Math.floor(100 * progress.done)}%`;
        this.#bar.value = progress.done;
        this.#box.hidden = false;
      }
      await new Promise((resolve) => setTimeout(resolve, POLL));
    }
  }
}

/** The one over the picture. */
export const meter = new Meter("work", "stage-name", "progress");
