// What comes in: pasted text, and dropped or opened files. The server gets their bytes, and says what they are.

import { addButton, input, part, reported, say, takesText, textArea } from "./dom.js";
import { NOWHERE, withoutTheFormula } from "./place.js";
import { changed, post } from "./server.js";
import { openPanel } from "./sidebar.js";

/**
 * @import { Bookmarks } from "./bookmarks.js"
 * @import { Viewer } from "./viewer.js"
 * @typedef {{ address?: string, bare?: boolean, warning?: string, reading?: string, palette?: string, entries?: string[] }} Opened
 */

/**
 * @param {Viewer} viewer
 * @param {Blob} content
 * @param {string} [entry]
 * @returns {Promise<Opened>}
 */
async function read(viewer, content, entry = "") {
  const name = content instanceof File ? content.name : "";
  const query = changed("", { size: viewer.screen.size, name, entry });
  return (await post(`/open?${query}`, content)).json();
}

/**
 * @param {Viewer} viewer
 * @param {Blob[]} contents a place and a palette may come together
 * @param {string} [entry]
 * @returns {Promise<void>}
 */
async function open(viewer, contents, entry) {
  /** @type {Opened} */
  const opened = {};
  for (const content of contents) {
    const one = await read(viewer, content, entry);
    if (one.entries) offer(one.entries, (name) => open(viewer, [content], name));
    Object.assign(opened, one);
  }
  const { address, bare, palette } = opened;
  // A bare location says nothing of colours. All else is as it was read.
  const view = { ...NOWHERE, ...withoutTheFormula(viewer), ...Object.fromEntries(new URLSearchParams(address)) };
  const place = bare ? changed(viewer.address, view) : address;
  if (place || palette) viewer.go(changed(place ?? viewer.address, palette ? { palette } : {}));
  const remark = opened.reading ?? opened.warning;
  if (remark) say(remark, 15);
}

/**
 * @param {string[]} entries
 * @param {(name: string) => Promise<void>} choose
 * @returns {void}
 */
function offer(entries, choose) {
  part("entries").replaceChildren();
  const buttons = entries.map((name) => addButton(part("entries"), name, reported(() => choose(name))));
  part("entry-choice").hidden = false;
  openPanel("places");
  buttons[0].focus();
}

/**
 * @param {Viewer} viewer
 * @param {Bookmarks} bookmarks
 * @returns {void}
 */
export function setUpFiles(viewer, bookmarks) {
  /** @type {(contents: Blob[]) => Promise<unknown>} */
  const take = (contents) =>
    reported(async () => {
      const others = [];
      for (const content of contents) if (!(await bookmarks.import(content))) others.push(content);
      await open(viewer, others);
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
