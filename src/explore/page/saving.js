// What goes out: pictures, locations and commands.

import { addButton, copy, download, input, onChoice, onKeys, part, reported, say, select, textArea } from "./dom.js";
import { Meter } from "./progress.js";
import { ask } from "./server.js";

/**
 * @import { Flags } from "./address.js"
 * @import { Viewer } from "./viewer.js"
 * @typedef {{ window: string, picture: string, poster: boolean, opaque: boolean, size: string }} Commands
 */

const SIZES = ["1920x1080", "3840x2160", "7680x4320", "2160x3840", "A4", "A3", "A2", "A0"];
/** In milliseconds. The same file is not saved again so soon. */
const DOUBLE_CLICK = 1000;

/** @returns {Flags} */
function pictureFields() {
  const [format, bits = ""] = select("format").value.split(" ");
  return { format, bits, "saved-size": input("size").value.trim(), "saved-dpi": input("dpi").value.trim(), "saved-aa": select("aa").value };
}

/**
 * @param {string} command
 * @returns {string}
 */
function shown(command) {
  Object.assign(textArea("command"), { value: command, hidden: false }).scrollIntoView({ block: "nearest" });
  return command;
}

class Saver {
  #meter = new Meter("save-work", "save-stage", "save-progress");
  /** @type {AbortController | undefined} that of the file that is being made */
  #work;
  #last = { request: "", time: 0 };
  #viewer;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    part("cancel").onclick = () => {
      this.#work?.abort();
      say("Cancelled.", 2);
    };
    // The browser then asks whether to leave.
    addEventListener("beforeunload", (event) => this.#work && event.preventDefault());
  }

  /**
   * @param {Flags} fields
   * @returns {Promise<Commands>}
   */
  async commands(fields) {
    await this.#viewer.settled();
    return (await ask("/command", this.#viewer.address, { ...this.#viewer.window, ...fields })).json();
  }

  /**
   * One file is made at a time.
   * @param {Flags} fields
   * @returns {Promise<void>}
   */
  async save(fields) {
    const request = JSON.stringify([this.#viewer.address, fields]);
    if (request === this.#last.request && (this.#work || performance.now() - this.#last.time < DOUBLE_CLICK)) return;
    if (this.#work) return say("Another file is still being made. Wait for it, or cancel it.");
    this.#last = { request, time: performance.now() };
    this.#work = new AbortController();
    try {
      await this.#make(fields, this.#work.signal);
    } finally {
      this.#work = undefined;
    }
  }

  /**
   * @param {Flags} fields
   * @param {AbortSignal} signal
   * @returns {Promise<void>}
   */
  async #make(fields, signal) {
    const { picture, poster, opaque, size } = await this.commands(fields);
    if (poster) {
      await copy(Promise.resolve(shown(picture)));
      return say(`${size} is a poster, too large for a browser to hold. Its command is below: run it in a terminal.`, 12);
    }
    const response = await this.#meter.ask("/save", this.#viewer.address, { ...this.#viewer.window, ...fields }, signal);
    download(await response.blob(), `mandel.${fields.format}`);
    say(`Saved mandel.${fields.format}.${opaque ? " That format has no transparency, so the inside is black." : ""}`, 4);
  }
}

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
export function setUpSaving(viewer) {
  const saver = new Saver(viewer);
  part("save").onclick = reported(() => saver.save(pictureFields()));
  onChoice("locations", (format) => reported(() => saver.save({ format }))());
  for (const size of SIZES) addButton(part("sizes"), size, () => (input("size").value = size));

  const copyWindow = reported(() => copy(saver.commands({}).then((commands) => commands.window)));
  part("copy").onclick = copyWindow;
  onKeys({ c: copyWindow });
  part("copy-picture").onclick = reported(() => copy(saver.commands(pictureFields()).then((commands) => shown(commands.picture))));
}
