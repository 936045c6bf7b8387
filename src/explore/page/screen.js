// The canvas: the pictures that have arrived, each moved as the view has moved since.

/**
 * A point at p, in units of the window's height from its middle, goes to scale·p + (x, y).
 * @typedef {{ scale: number, x: number, y: number }} Move
 * @typedef {[number, number]} Point in the canvas's CSS pixels
 * @typedef {{ bitmap: ImageBitmap, placed: Move, arrival: number }} Picture
 */

/** @type {Move} */
export const STILL = { scale: 1, x: 0, y: 0 };
const MOST_PIXELS = 2_500_000;
/** In milliseconds. Each view has its own colours, and in flight they would flicker without it. */
const FADE = 140;

/** @type {(first: Move, second: Move) => Move} */
export const then = (first, second) => ({
  scale: first.scale * second.scale,
  x: first.x * second.scale + second.x,
  y: first.y * second.scale + second.y,
});

/** @type {(move: Move) => Move} */
export const undone = ({ scale, x, y }) => ({ scale: 1 / scale, x: -x / scale, y: -y / scale });

/** @type {(picture: Picture) => number} */
const pixelSize = ({ bitmap, placed }) => placed.scale / bitmap.height;

export class Screen {
  /** @type {Picture[]} the newest last */
  #pictures = [];
  #frame = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.fit();
  }

  /** @returns {string} */
  get size() {
    return `${this.canvas.width}x${this.canvas.height}`;
  }

  /** @returns {Point} */
  get middle() {
    return [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2];
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  pointOf(event) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /**
   * As "X,Y" in the picture's pixels.
   * @param {Point} point
   * @returns {string}
   */
  pixelAt([x, y]) {
    const { width, height, clientWidth, clientHeight } = this.canvas;
    return `${width / 2 + ((x - clientWidth / 2) * height) / clientHeight},${(y * height) / clientHeight}`;
  }

  /**
   * The move that magnifies by `scale`, and takes `from` to `to`.
   * @param {number} scale
   * @param {Point} from
   * @param {Point} to
   * @returns {Move}
   */
  moveOf(scale, from, to) {
    const [x, y] = this.middle.map((middle, axis) => (to[axis] - middle - scale * (from[axis] - middle)) / this.canvas.clientHeight);
    return { scale, x, y };
  }

  /** @returns {void} */
  fit() {
    const { clientWidth, clientHeight } = this.canvas;
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (clientWidth * clientHeight)));
    this.canvas.width = Math.max(1, Math.round(clientWidth * density));
    this.canvas.height = Math.max(1, Math.round(clientHeight * density));
    this.#paint();
  }

  /**
   * @param {Move} move
   * @returns {void}
   */
  move(move) {
    for (const picture of this.#pictures) picture.placed = then(picture.placed, move);
    this.#frame ||= requestAnimationFrame(() => this.#paint());
  }

  /**
   * Shows a picture in place of all others.
   * @param {ImageBitmap} bitmap
   * @param {Move} placed
   * @returns {void}
   */
  replace(bitmap, placed) {
    for (const picture of this.#pictures) picture.bitmap.close();
    this.#pictures = [{ bitmap, placed, arrival: -Infinity }];
    this.#paint();
  }

  /**
   * Fades in a picture of a view nearby, unless the last one is still sharper and fills the window.
   * @param {ImageBitmap} bitmap
   * @param {Move} placed
   * @returns {void}
   */
  blend(bitmap, placed) {
    const picture = { bitmap, placed, arrival: performance.now() };
    const last = this.#pictures.at(-1);
    if (last && this.#fills(last) && pixelSize(last) < pixelSize(picture)) return bitmap.close();
    this.#pictures.push(picture);
    this.#frame ||= requestAnimationFrame(() => this.#paint());
  }

  /**
   * @param {Picture} picture
   * @returns {boolean}
   */
  #fills({ placed: { scale, x, y } }) {
    const margin = (scale - 1) / 2 + 1e-9;
    return Math.abs(y) <= margin && Math.abs(x) <= (margin * this.canvas.width) / this.canvas.height;
  }

  /** @returns {void} */
  #paint() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const context = this.canvas.getContext("2d");
    if (!context || this.#pictures.length === 0) return;
    const { width, height } = this.canvas;
    /** @type {(picture: Picture) => number} */
    const opacity = (picture) => Math.min(1, (performance.now() - picture.arrival) / FADE);
    const hidden = Math.max(0, this.#pictures.findLastIndex((picture) => opacity(picture) === 1));
    for (const picture of this.#pictures.splice(0, hidden)) picture.bitmap.close();
    context.clearRect(0, 0, width, height);
    // Where no picture reaches, a stretched one is less of a hole than black.
    if (!this.#fills(this.#pictures[0])) context.drawImage(this.#pictures[0].bitmap, 0, 0, width, height);
    for (const picture of this.#pictures) {
      const { bitmap, placed } = picture;
      // A coarse pass has nearly the window's shape; a picture from before a resize keeps its own.
      const hasItsShape = Math.abs(bitmap.width / bitmap.height / (width / height) - 1) < 0.04;
      const across = placed.scale * (hasItsShape ? width : (height * bitmap.width) / bitmap.height);
      const down = placed.scale * height;
      context.globalAlpha = opacity(picture);
      context.drawImage(bitmap, (width - across) / 2 + placed.x * height, (height - down) / 2 + placed.y * height, across, down);
    }
    context.globalAlpha = 1;
    if (this.#pictures.length > 1) this.#frame = requestAnimationFrame(() => this.#paint());
  }
}
