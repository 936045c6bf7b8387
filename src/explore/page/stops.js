// A palette as the editor holds it: all its colours, each with its place in the turn.
//
// A palette from a file may have hundreds. Only the corners of its curve get a *handle*, and the colours between two handles follow
// those, as the blend between two stops does. So an edit changes nothing beyond the handles to either side.

/** @typedef {{ color: string, opacity: string, at: number, hasHandle: boolean }} Stop `opacity` is as it is written, such as "/0.5" */

const SPLINE = "spline:";
/** Two places that are nearer are the same. */
const SAME = 1e-6;

/** @type {(color: string) => number[]} a colour with 8 or 16 bits a channel, from 0 to 255 */
const channels = (color) => [0, 1, 2].map((index) => parseInt(color.slice(1 + (index * (color.length - 1)) / 3).slice(0, 2), 16));
/** @type {(bytes: number[]) => string} */
export const hex = (bytes) => `#${bytes.map((byte) => Math.round(Math.min(255, Math.max(0, byte))).toString(16).padStart(2, "0")).join("")}`;
/** @type {(stop: Stop) => string} */
export const cssColor = ({ color }) => hex(channels(color));

export class Stops {
  /** @type {Stop[]} in the order of their places */
  all;

  /**
   * @param {string} text a list of colours, as the server writes it
   * @param {number[]} [corners] the places of those that get a handle
   */
  constructor(text, corners = []) {
    this.isSpline = text.startsWith(SPLINE);
    this.all = text.replace(SPLINE, "").split(",").map((word, index, { length }) => {
      const [, color, opacity, place] = /^([^/@]*)([^@]*)@?(.*)$/.exec(word) ?? [];
      const at = place ? Number(place) : index / length;
      return { color, opacity, at, hasHandle: corners.some((corner) => Math.abs(corner - at) < SAME) };
    });
  }

  /** @returns {Stop[]} */
  get handled() {
    return this.all.filter((stop) => stop.hasHandle);
  }

  /** @returns {string} */
  get text() {
    this.all.sort((one, other) => one.at - other.at);
    return (this.isSpline ? SPLINE : "") + this.all.map(({ color, opacity, at }) => `${color}${opacity}@${Number(at.toFixed(6))}`).join();
  }

  /**
   * The stops from `stop` to the next handle, in a `direction` of 1 or −1, each with its share of the way; and the length of that way.
   * @param {Stop} stop
   * @param {number} direction
   * @returns {{ between: [Stop, number][], length: number }}
   */
  #stretch(stop, direction) {
    const start = this.all.indexOf(stop);
    const count = this.all.length;
    const onward = this.all.map((_, step) => this.all[(start + direction * (step + 1) + count) % count]);
    const end = onward.findIndex((other) => other.hasHandle);
    const way = (/** @type {Stop} */ other) => (direction * (other.at - stop.at) + 1) % 1;
    const length = way(onward[end]) || 1;
    return { between: onward.slice(0, end).map((other) => [other, way(other) / length]), length };
  }

  /**
   * @param {Stop} stop
   * @param {number} at
   * @returns {void}
   */
  move(stop, at) {
    /** A handle with colours beside it stops this short of the next. */
    const ROOM = 0.002;
    const [before, after] = [-1, 1].map((direction) => this.#stretch(stop, direction));
    const followers = [...before.between, ...after.between];
    const shift = followers.length > 0 ? Math.min(after.length - ROOM, Math.max(ROOM - before.length, at - stop.at)) : at - stop.at;
    for (const [other, share] of followers) other.at = (other.at + shift * (1 - share) + 1) % 1;
    stop.at = Math.min(1, Math.max(0, stop.at + shift));
  }

  /**
   * @param {Stop} stop
   * @param {string} color
   * @returns {void}
   */
  recolor(stop, color) {
    const [from, to] = [stop.color, color].map(channels);
    for (const [other, share] of [-1, 1].flatMap((direction) => this.#stretch(stop, direction).between)) {
      other.color = hex(channels(other.color).map((channel, index) => channel + (to[index] - from[index]) * (1 - share)));
    }
    stop.color = color;
  }

  /**
   * @param {Stop} stop
   * @returns {void}
   */
  remove(stop) {
    const gone = [stop, ...[-1, 1].flatMap((direction) => this.#stretch(stop, direction).between.map(([other]) => other))];
    this.all = this.all.filter((other) => !gone.includes(other));
  }

  /**
   * Sattolo's shuffle, which leaves no colour in its place.
   * @returns {void}
   */
  shuffle() {
    const { handled } = this;
    const colors = handled.map((stop) => stop.color);
    for (let last = colors.length - 1; last > 0; last--) {
      const other = Math.floor(Math.random() * last);
      [colors[last], colors[other]] = [colors[other], colors[last]];
    }
    handled.forEach((stop, index) => this.recolor(stop, colors[index]));
  }
}
