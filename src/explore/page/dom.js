// What every panel does with the page. Whatever comes from a scene, a file or the address goes in as text, never as markup.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} [within]
 * @returns {T}
 */
export function find(selector, kind, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page has no ${selector}`);
  return found;
}

/** @type {(id: string) => HTMLElement} */
export const part = (id) => find(`#${id}`, HTMLElement);
/** @type {(id: string) => HTMLInputElement} */
export const input = (id) => find(`#${id}`, HTMLInputElement);
/** @type {(id: string) => HTMLTextAreaElement} */
export const textArea = (id) => find(`#${id}`, HTMLTextAreaElement);
/** @type {(id: string) => HTMLButtonElement[]} */
export const buttonsOf = (id) => [...part(id).querySelectorAll("button")];
/** @type {(id: string) => HTMLSelectElement} */
export const select = (id) => find(`#${id}`, HTMLSelectElement);

/**
 * A new copy of what a template has.
 * @param {string} id
 * @returns {HTMLElement}
 */
export function fromTemplate(id) {
  return document.importNode(find("*", HTMLElement, find(`#${id}`, HTMLTemplateElement).content), true);
}

/**
 * Gives `list` so many rows. Those that it has are kept, so the focus stays where it is.
 * @param {HTMLElement} list
 * @param {number} count
 * @param {(index: number) => Element} newRow
 * @returns {Element[]}
 */
export function rowsOf(list, count, newRow) {
  while (list.children.length > count) list.lastElementChild?.remove();
  while (list.children.length < count) list.append(newRow(list.children.length));
  return [...list.children];
}

let toastTimer = 0;
/**
 * @param {unknown} message
 * @param {number} [seconds]
 * @returns {void}
 */
export function say(message, seconds = 8) {
  const toast = part("toast");
  toast.textContent = message instanceof Error ? message.message : String(message);
  toast.hidden = false;
  toast.dataset.kind = message instanceof Error ? "error" : "note";
  clearTimeout(toastTimer);
  toastTimer = setTimeout(hush, 1000 * seconds);
}

/** @returns {void} */
export function hush() {
  part("toast").hidden = true;
}

/** @type {(error: unknown) => boolean} */
export const isCancellation = (error) => error instanceof Error && error.name === "AbortError";

/**
 * `action` as a handler that says why it failed, unless the user cancelled it.
 * @param {() => Promise<unknown>} action
 * @returns {() => Promise<unknown>}
 */
export function reported(action) {
  return () => action().catch((error) => isCancellation(error) || say(error));
}

/**
 * @param {HTMLElement} parent
 * @param {string} label It is the button's value too.
 * @param {() => void} [action]
 * @returns {HTMLButtonElement}
 */
export function addButton(parent, label, action) {
  return parent.appendChild(Object.assign(document.createElement("button"), { textContent: label, value: label, onclick: action }));
}

/**
 * Marks the button of a group that has this value.
 * @param {string} group
 * @param {string} value
 * @returns {void}
 */
export function showChoice(group, value) {
  for (const button of buttonsOf(group)) button.ariaPressed = String(button.value === value);
}

/**
 * @param {string} group
 * @param {(value: string) => void} action
 * @returns {void}
 */
export function onChoice(group, action) {
  for (const button of buttonsOf(group)) button.onclick = () => action(button.value);
}

/**
 * Copies a text that may be still to come. WebKit takes it only if this is called at once, while the user's click or key is handled.
 * Where the browser refuses the clipboard, the text is shown to be copied by hand.
 * @param {Promise<string>} coming
 * @returns {Promise<void>}
 */
export async function copy(coming) {
  const write = async () => navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
  const blob = coming.then((text) => new Blob([text], { type: "text/plain" }));
  const isCopied = write().then(() => true, () => false);
  await blob;
  const text = await coming;
  if (await isCopied) return say(`Copied: ${text.length > 200 ? `${text.slice(0, 200)}…` : text}`, 4);
  say(text, 30);
  part("toast").dataset.kind = "selectable";
}

/**
 * @param {Blob} blob
 * @param {string} name
 * @returns {void}
 */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Shows the picture at `url` in `image`, and frees the one that it had.
 * @param {HTMLImageElement} image
 * @param {string} url
 * @returns {void}
 */
export function showImage(image, url) {
  URL.revokeObjectURL(image.src);
  image.src = url;
}

/** @type {(colors: number[][]) => string} */
export const cssGradient = (colors) => `linear-gradient(to right, ${[...colors, colors[0]].map((color) => `rgb(${color.join(" ")})`).join()})`;

/** @type {(target: EventTarget | null) => boolean} */
export const takesText = (target) => target instanceof HTMLElement && target.matches("input:not([type]), textarea, select");

/**
 * Binds plain keys, except those that the control with the focus has a use for.
 * @param {Record<string, (event: KeyboardEvent) => void>} actions
 * @returns {void}
 */
export function onKeys(actions) {
  addEventListener("keydown", (event) => {
    const isAltGraph = event.getModifierState("AltGraph");
    if ((event.ctrlKey || event.metaKey || event.altKey) && !isAltGraph) return;
    const usesArrows = event.target instanceof Element && event.target.matches("input:not([type=checkbox]), textarea, select, [role=slider]");
    const isTaken = event.key.length === 1 ? takesText(event.target) : usesArrows && event.key !== "Escape";
    const action = isTaken ? undefined : actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    // The key would also scroll the panel, or be typed into a field that the action gives the focus to.
    if (action) event.preventDefault();
    action?.(event);
  });
}
