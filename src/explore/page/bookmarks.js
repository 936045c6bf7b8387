// Bookmarks, which the browser keeps, and the tour through them.

import { download, find, fromTemplate, input, onKeys, part, reported, rowsOf, say } from "./dom.js";
import { Film } from "./film.js";

/**
 * @import { Viewer } from "./viewer.js"
 * @typedef {{ name: string, address: string, thumbnail: string, toured: boolean }} Bookmark
 */

/** The key in the browser's storage, and the mark of an exported file. */
const FORMAT = "mandel-bookmarks";
const VERSION = 1;
const THUMBNAIL = { width: 224, height: 126 };

/** @type {(bookmarks: Bookmark[]) => string} */
const written = (bookmarks) => JSON.stringify({ format: FORMAT, version: VERSION, bookmarks }, null, 1);

/**
 * @param {string} text
 * @returns {Bookmark[]}
 */
function parsed(text) {
  const { version, bookmarks } = JSON.parse(text);
  if (version > VERSION) throw new Error("they are from a newer mandel");
  if (!Array.isArray(bookmarks) || bookmarks.some((bookmark) => typeof bookmark?.address !== "string")) throw new Error("one has no address");
  return bookmarks.map(({ name, address, thumbnail, toured }) => ({
    name: String(name ?? ""),
    address,
    // Anything else could make the page fetch something.
    thumbnail: /^data:image\/jpeg;base64,[\w+/=]+$/.test(thumbnail) ? thumbnail : "",
    toured: toured !== false,
  }));
}

/** @returns {Bookmark[]} */
function stored() {
  try {
    return parsed(localStorage.getItem(FORMAT) ?? written([]));
  } catch (error) {
    throw new Error(`The browser's bookmarks cannot be read, and are left as they are: ${error}`, { cause: error });
  }
}

/**
 * The middle of the window's picture.
 * @param {HTMLCanvasElement} picture
 * @returns {string}
 */
function thumbnailOf(picture) {
  const canvas = Object.assign(document.createElement("canvas"), THUMBNAIL);
  const scale = Math.max(canvas.width / picture.width, canvas.height / picture.height);
  const across = picture.width * scale;
  const down = picture.height * scale;
  const context = canvas.getContext("2d");
  if (context) context.imageSmoothingQuality = "high";
  context?.drawImage(picture, (canvas.width - across) / 2, (canvas.height - down) / 2, across, down);
  return canvas.toDataURL("image/jpeg", 0.75);
}

export class Bookmarks {
  /** @type {{ index: number, bookmark: Bookmark }[]} */
  #removed = [];
  #zoom = "";
  #viewer;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    viewer.onView.push((view) => (this.#zoom = view.zoom));
    const add = reported(() => viewer.settled().then(() => this.#add()));
    const show = reported(async () => this.#show());
    part("add-bookmark").onclick = add;
    part("export").onclick = reported(async () => download(new Blob([written(stored())], { type: "application/json" }), `${FORMAT}.json`));
    part("restore").onclick = reported(async () => this.#restore());
    // No name goes into its commands. With nothing ticked there is one empty line, so that it is still asked for as a tour.
    const stops = () => `${stored().filter(({ toured }) => toured).map(({ address }) => address).join("\n")}\n`;
    this.tour = new Film(viewer, "tour", "tour-command", () => ({ stops: stops(), loop: String(input("loop").checked) }));
    input("loop").onchange = () => this.tour.refresh();
    onKeys({ b: add });
    // Another tab may change them.
    addEventListener("storage", show);
    show();
  }

  /**
   * Adds those of an exported file that are not here yet.
   * @param {Blob} content
   * @returns {Promise<boolean>} whether it is such a file
   */
  async import(content) {
    const head = new Uint8Array(await content.slice(0, 400).arrayBuffer());
    const decoder = new TextDecoder({ 0xff: "utf-16le", 0xfe: "utf-16be" }[head[0]] ?? "utf-8");
    // Its keys may be in any order, so its mark may come last.
    const text = decoder.decode(head).trimStart().startsWith("{") ? decoder.decode(await content.arrayBuffer()) : "";
    if (!text.includes(`"${FORMAT}"`)) return false;
    /** @type {Bookmark[]} */
    let imported;
    try {
      imported = parsed(text);
    } catch (error) {
      throw new Error(`Those bookmarks cannot be read: ${error}`, { cause: error });
    }
    const here = stored();
    const added = imported.filter((one) => !here.some((other) => other.address === one.address && other.name === one.name));
    this.#edit((all) => all.push(...added));
    say(`Imported ${added.length} of ${imported.length} bookmarks${added.length < imported.length ? "; the others were here" : ""}.`, 5);
    return true;
  }

  /** @returns {void} */
  #add() {
    const viewer = this.#viewer;
    const name = `${viewer.flag("julia") ? "Julia" : viewer.flag("formula") || "Mandelbrot"} at ${this.#zoom}`;
    this.#edit((all) => all.push({ name, address: viewer.address, thumbnail: thumbnailOf(viewer.screen.canvas), toured: true }));
    say("Bookmarked.", 2);
  }

  /** @returns {void} */
  #restore() {
    const last = this.#removed.pop();
    if (last) this.#edit((all) => all.splice(last.index, 0, last.bookmark));
  }

  /**
   * @param {(all: Bookmark[]) => void} change
   * @returns {void}
   */
  #edit(change) {
    const all = stored();
    change(all);
    try {
      localStorage.setItem(FORMAT, written(all));
    } catch (error) {
      throw new Error("The browser has no room for more bookmarks. Export them, and remove some.", { cause: error });
    } finally {
      this.#show();
    }
  }

  /** @returns {void} */
  #show() {
    const all = stored();
    for (const [index, row] of rowsOf(part("marks"), all.length, (index) => this.#newRow(index)).entries()) {
      const { name, thumbnail, toured } = all[index];
      find(".visit", HTMLElement, row).ariaLabel = `Go to ${name}`;
      find("img", HTMLImageElement, row).src = thumbnail || "data:,";
      find(".name", HTMLInputElement, row).value = name;
      find(".toured", HTMLInputElement, row).checked = toured;
    }
    part("restore").hidden = this.#removed.length === 0;
    this.tour.refresh();
  }

  /**
   * @param {number} index
   * @returns {Element}
   */
  #newRow(index) {
    const row = fromTemplate("mark");
    /** @type {(change: (all: Bookmark[]) => void) => () => void} */
    const editing = (change) => reported(async () => this.#edit(change));
    /** @type {(step: number, selector: string) => () => void} */
    const moving = (step, selector) =>
      editing((all) => {
        if (!all[index + step]) return;
        all.splice(index + step, 0, ...all.splice(index, 1));
        find(selector, HTMLElement, part("marks").children[index + step]).focus();
      });
    const name = find(".name", HTMLInputElement, row);
    const toured = find(".toured", HTMLInputElement, row);
    find(".visit", HTMLElement, row).onclick = () => this.#viewer.go(stored()[index].address);
    name.oninput = editing((all) => (all[index].name = name.value));
    toured.onchange = editing((all) => (all[index].toured = toured.checked));
    find(".earlier", HTMLElement, row).onclick = moving(-1, ".earlier");
    find(".later", HTMLElement, row).onclick = moving(1, ".later");
    find(".remove", HTMLElement, row).onclick = editing((all) => this.#removed.push({ index, bookmark: all.splice(index, 1)[0] }));
    return row;
  }
}
