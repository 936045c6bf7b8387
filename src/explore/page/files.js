// What comes in: pasted text, and dropped or opened files. The server gets their bytes, and says what they are.

import { changed } from "./address.js";
import { input, part, reported, say, takesText, textArea } from "./dom.js";
import { Entries } from "./entries.js";
import { post, thumbnail } from "./server.js";

/**
 * @import { Bookmarks } from "./bookmarks.js"
 * @import { ChosenLayer } from "./layer.js"
 * @import { Swatches } from "./swatches.js"
 * @typedef {{ address?: string, warning?: string, reading?: string, palette?: string, entries?: string[] }} Opened
 * @typedef {{ content: Blob, companions: File[] }} Parcel something to open, and the files that it names
 */

const THUMBNAIL = "176x132";

/** @type {(content: Blob) => string} */
const nameOf = (content) => (content instanceof File ? content.name : "");

/**
 * @param {Parcel} parcel
 * @param {{ size: string, entry?: string, signal?: AbortSignal }} how
 * @returns {Promise<Opened>}
 */
async function read({ content, companions }, { size, entry = "", signal }) {
  const listed = companions.map((file) => `${file.size}:${file.name}`).join("/");
  const query = changed("", { size, name: nameOf(content), entry, companions: listed });
  return (await post(`/open?${query}`, companions.length > 0 ? new Blob([...companions, content]) : content, signal)).json();
}

/**
 * A .par takes any .frm that comes with it, and each .map that it names.
 * @param {Blob[]} contents
 * @returns {Promise<Parcel[]>}
 */
async function parcels(contents) {
  const par = contents.find((content) => /\.par$/i.test(nameOf(content)));
  const text = contents.length > 1 ? ((await par?.text()) ?? "").toLowerCase() : "";
  /** @type {(file: File) => boolean} */
  const isNamed = ({ name }) => ["@", "=", "/", "\\"].some((sign) => text.includes(sign + name.toLowerCase().replace(/\.map$/, "")));
  const files = par ? contents.filter((content) => content instanceof File) : [];
  const companions = files.filter((file) => /\.frm$/i.test(file.name) || (/\.map$/i.test(file.name) && isNamed(file)));
  const others = contents.filter((content) => !companions.some((file) => file === content));
  return others.map((content) => ({ content, companions: content === par ? companions : [] }));
}

class Opener {
  #entries = new Entries();
  #layer;
  #swatches;

  /**
   * @param {ChosenLayer} layer
   * @param {Swatches} swatches
   */
  constructor(layer, swatches) {
    this.#layer = layer;
    this.#swatches = swatches;
    // The list is of no more use once the user has gone elsewhere from the presets.
    for (const id of ["presets", "surprise"]) part(id).addEventListener("click", () => this.#entries.close());
  }

  /**
   * @param {Blob[]} contents a place and a palette may come together
   * @returns {Promise<void>}
   */
  async open(contents) {
    const size = this.#layer.viewer.screen.size;
    /** @type {Opened} */
    const opened = {};
    /** @type {Parcel | undefined} */
    let collection;
    for (const parcel of await parcels(contents)) {
      const one = await read(parcel, { size });
      if (one.entries) collection = parcel;
      Object.assign(opened, one);
    }
    if (!collection || !opened.entries) {
      if (opened.address) this.#entries.close();
      return this.#show(opened);
    }
    const parcel = collection;
    /** @type {(entry: string) => Promise<void>} */
    const choose = async (entry) => this.#show({ ...opened, ...(await read(parcel, { size: this.#layer.viewer.screen.size, entry })) });
    /** @type {(entry: string, signal: AbortSignal) => Promise<string>} */
    const draw = async (entry, signal) => thumbnail(this.#addressOf({ ...opened, ...(await read(parcel, { size: THUMBNAIL, entry, signal })) }), THUMBNAIL, signal);
    this.#entries.offer(opened.entries, choose, draw);
  }

  /**
   * @param {Opened} opened
   * @returns {string}
   */
  #addressOf({ address, palette }) {
    return changed(address ?? this.#layer.viewer.address, palette ? { palette } : {});
  }

  /**
   * A location replaces the state whole. A palette by itself goes to the chosen layer.
   * @param {Opened} opened
   * @returns {void}
   */
  #show(opened) {
    const { address, palette, reading, warning } = opened;
    if (palette?.includes("#")) this.#swatches.keep(palette);
    if (address) this.#layer.viewer.go(this.#addressOf(opened));
    else if (palette) this.#layer.change({ palette });
    if (reading ?? warning) say(reading ?? warning, 15);
  }
}

/**
 * @param {ChosenLayer} layer
 * @param {Swatches} swatches
 * @param {Bookmarks} bookmarks
 * @returns {void}
 */
export function setUpFiles(layer, swatches, bookmarks) {
  const opener = new Opener(layer, swatches);
  /** @type {(contents: Blob[]) => Promise<unknown>} */
  const take = (contents) =>
    reported(async () => {
      const others = [];
      for (const content of contents) if (!(await bookmarks.import(content))) others.push(content);
      await opener.open(others);
    })();
  const go = () => (textArea("pasted").value.trim() ? take([new Blob([textArea("pasted").value])]) : textArea("pasted").focus());
  part("go").onclick = go;
  textArea("pasted").onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    go();
  };
  part("open").onclick = part("import").onclick = () => input("file").click();
  input("file").onchange = () => {
    take([...(input("file").files ?? [])]);
    input("file").value = "";
  };

  /** @type {(event: Event, data: DataTransfer | null) => void} */
  const receive = (event, data) => {
    const text = data?.getData("text/plain") ?? "";
    if (!data || (data.files.length === 0 && (takesText(event.target) || !text.trim()))) return;
    event.preventDefault();
    take(data.files.length > 0 ? [...data.files] : [new Blob([text])]);
  };
  addEventListener("paste", (event) => receive(event, event.clipboardData));
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.dataset.dropping = "";
  });
  addEventListener("dragleave", () => delete document.body.dataset.dropping);
  addEventListener("drop", (event) => {
    delete document.body.dataset.dropping;
    receive(event, event.dataTransfer);
  });
}
