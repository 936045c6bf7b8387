// Where the view is: the presets, and the fields that show and edit it.

import { addButton, input, onKeys, part, say, textArea } from "./dom.js";
import { changed } from "./server.js";

/**
 * @import { Flags } from "./server.js"
 * @import { Viewer } from "./viewer.js"
 * @typedef {{ title: string, flags: Flags, places: Record<string, Flags> }} Presets
 */

/** @type {(names: string) => Flags} */
export const without = (names) => Object.fromEntries(names.split(" ").map((name) => [name, ""]));
/** The flags that belong to a place, and do not carry over to another. */
export const NOWHERE = without("center zoom julia rotate stretch skew iter bailout cycle curve tone");
/** The flags that say what is iterated. */
const NO_FORMULA = without("formula power param start converge flip proximity");

/**
 * What another formula must not inherit. Basins have no meaning for most, and Fractint's colours were chosen for one picture.
 * @param {Viewer} viewer
 * @returns {Flags}
 */
export function withoutTheFormula(viewer) {
  const isItsOwn = ["basin", "fractint"].includes(viewer.flag("coloring"));
  return { ...NO_FORMULA, ...(isItsOwn && without("coloring palette")), ...(viewer.flag("fractint") && without("fractint inside-coloring")) };
}

/**
 * Goes to another place, in the same formula and look.
 * @param {Viewer} viewer
 * @param {Flags} flags
 * @returns {void}
 */
export function visit(viewer, flags) {
  viewer.go(changed(viewer.address, { ...NOWHERE, ...flags }));
}

/**
 * The flags that change with a new `formula`: it keeps the power, the parameters and the Julia constant that it has a use for.
 * @param {Viewer} viewer
 * @param {string} formula
 * @returns {Flags}
 */
function suiting(viewer, formula) {
  /** @type {string[]} */
  const words = formula.toLowerCase().match(/[a-z_][a-z0-9_]*/g) ?? [];
  const isTyped = words.includes("z");
  const hasPower = isTyped ? words.includes("p") : !/magnet|sine|exponential/i.test(formula);
  const hasC = isTyped ? words.includes("c") : !words.includes("newton");
  const given = viewer.flag("param").split("; ").filter((entry) => words.includes(entry.split("=")[0]));
  // One of Fractint's has its own start and test.
  if (formula.includes("{")) return { power: "", param: given.join("; "), start: "", converge: "", julia: "" };
  // A letter that is new is a parameter, which starts at 1.
  const isNew = (/** @type {string} */ word) => /^[abdf-hj-oq-y]$/.test(word) && !given.some((entry) => entry.startsWith(`${word}=`));
  return {
    ...withoutTheFormula(viewer),
    flip: viewer.flag("flip"),
    power: hasPower ? viewer.flag("power") : "",
    param: [...given, ...[...new Set(words)].filter(isNew).map((word) => `${word}=1`)].join("; "),
    ...(!hasC && { julia: "" }),
    ...(!hasC && viewer.flag("coloring") === "smooth" && without("coloring palette")),
  };
}

/**
 * @param {Viewer} viewer
 * @returns {Promise<void>}
 */
async function addPresets(viewer) {
  /** @type {Presets[]} */
  const groups = await (await fetch("/places.json")).json();
  for (const { title, flags, places } of groups) {
    const heading = Object.assign(document.createElement("h2"), { textContent: title });
    const choices = Object.assign(document.createElement("div"), { className: "choices" });
    part("presets").append(heading, choices);
    for (const [name, place] of Object.entries(places)) {
      addButton(choices, name, () => visit(viewer, { ...withoutTheFormula(viewer), ...flags, ...place }));
    }
  }
}

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
export function setUpPlace(viewer) {
  const fields = [...document.querySelectorAll("input[data-flag]")].filter((field) => field instanceof HTMLInputElement);
  const parts = [textArea("re"), textArea("im")];
  /** @type {(flags: Flags) => void} */
  const edit = (flags) => viewer.go(changed(viewer.address, { tone: "", ...flags }));
  /** @type {Set<HTMLElement>} those with text that the user has not finished */
  const unfinished = new Set();
  for (const field of [...fields, ...parts]) {
    field.addEventListener("input", () => unfinished.add(field));
    field.addEventListener("blur", () => unfinished.delete(field));
    field.addEventListener("change", () => unfinished.delete(field));
  }

  for (const field of fields) {
    const name = field.dataset.flag ?? "";
    field.onchange = () => {
      const value = field.value.trim();
      // A place in one set means nothing in another, but a Julia set's frame suits the next constant too.
      const isAnotherSet = ["formula", "power"].includes(name) || (name === "julia" && !value !== !viewer.flag("julia"));
      edit({ ...(isAnotherSet && { ...NOWHERE, julia: viewer.flag("julia") }), ...(name === "formula" && suiting(viewer, value)), [name]: value });
    };
  }
  for (const field of parts) {
    // A whole point may be pasted into either.
    field.onchange = () => edit({ center: /[ij:=;]|[.].*[.]/is.test(field.value) ? field.value : `Re: ${parts[0].value || 0} Im: ${parts[1].value || 0}` });
    field.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      field.dispatchEvent(new Event("change"));
    };
  }
  input("flip").onchange = () => edit({ flip: String(input("flip").checked) });

  viewer.onSettled.push(() => {
    const center = viewer.flag("center").split(",");
    for (const [index, field] of parts.entries()) if (!unfinished.has(field)) field.value = center[index];
    for (const field of fields) if (!unfinished.has(field)) field.value = viewer.flag(field.dataset.flag ?? "");
    input("flip").checked = viewer.flag("flip") !== "";
  });
  onKeys({ Home: () => visit(viewer, { julia: viewer.flag("julia") }) });
  addPresets(viewer).catch(say);
}
