// The formula's editor, which the picture follows, and a slider for each of its parameters.

import { changed, flagsOf } from "./address.js";
import { find, fromTemplate, input, part, rowsOf, select, textArea } from "./dom.js";
import { Field } from "./field.js";
import { NOWHERE, bindField, withoutTheFormula } from "./place.js";
import { ask } from "./server.js";
import { Slider } from "./slider.js";

/**
 * @import { Flags } from "./address.js"
 * @import { View, Viewer } from "./viewer.js"
 * @typedef {{ name: string, part: number, value: number }} Dial the real part of a parameter for 0, and the imaginary one for 1
 */

/** @type {(flags: Flags) => Flags} each value by its name */
const parametersOf = ({ param }) => Object.fromEntries((param ? param.split("; ") : []).map((entry) => entry.split("=")));
/** @type {(parameters: Flags) => string} */
const written = (parameters) => Object.entries(parameters).map((entry) => entry.join("=")).join("; ");
/** @type {(formula: string) => string[]} */
const wordsOf = (formula) => formula.toLowerCase().match(/[a-z_][a-z0-9_]*/g) ?? [];
/** @type {(formula: string) => boolean} */
const isFractints = (formula) => formula.includes("{");

/**
 * The changes for a new `formula`. It keeps the power, the parameters and the Julia constant that it has a use for.
 * @param {Flags} flags
 * @param {string} formula
 * @returns {Flags}
 */
function suiting(flags, formula) {
  const words = wordsOf(formula);
  const isTyped = words.includes("z");
  const hasPower = !isFractints(formula) && (isTyped ? words.includes("p") : !/magnet|sine|exponential/i.test(formula));
  const hasC = isFractints(formula) || (isTyped ? words.includes("c") : !words.includes("newton"));
  const kept = Object.entries(parametersOf(flags)).filter(([name]) => words.includes(name));
  // A letter that is new is a parameter, which starts at 1.
  const letters = isFractints(formula) ? [] : words.filter((word) => /^[abdf-hj-oq-y]$/.test(word));
  return {
    ...NOWHERE,
    ...withoutTheFormula(flags, hasC),
    formula,
    power: hasPower ? (flags.power ?? "") : "",
    param: written(Object.fromEntries([...letters.map((letter) => [letter, "1"]), ...kept])),
    julia: hasC && !isFractints(formula) ? (flags.julia ?? "") : "",
  };
}

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
function setUpEditor(viewer) {
  /** @type {View | undefined} the state before the typing began. Every version of the text starts from that. */
  let before;
  let latest = 0;
  const manner = { gesture: "formula", isLong: true };
  /** @type {import("./field.js").Apply} */
  const apply = async (text, onOutcome) => {
    const start = (before ??= viewer.view);
    if (!start) return;
    const turn = ++latest;
    const address = changed(start.address, suiting(flagsOf(start.address), text));
    try {
      /** @type {View} */
      const view = await (await ask("/view", address, { size: viewer.screen.size, reopen: "true" })).json();
      const isTheSame = view.formula === start.formula || text === flagsOf(start.address).formula;
      if (turn === latest) viewer.go(isTheSame ? start.address : view.address, { ...manner, onOutcome });
    } catch (refusal) {
      onOutcome(/** @type {Error} */ (refusal));
    }
  };
  const onEnd = () => {
    before = undefined;
    latest++;
    viewer.endGesture();
  };
  const field = new Field(textArea("formula"), apply, { follows: true, onCancel: () => before && viewer.go(before.address, manner), onEnd });
  viewer.onSettled.push(() => {
    if (document.activeElement !== textArea("formula")) before = undefined;
    field.show(viewer.flag("formula"));
  });
  select("named").onchange = () => {
    onEnd();
    apply(select("named").value, onEnd);
    select("named").value = "";
  };
}

/**
 * Two for each parameter that is a number.
 * @param {Flags} flags
 * @returns {Dial[]}
 */
function dialsOf(flags) {
  const formula = flags.formula ?? "";
  const unset = isFractints(formula) ? wordsOf(formula).filter((word) => /^p[1-5]$/.test(word)) : [];
  const parameters = { ...Object.fromEntries(unset.sort().map((name) => [name, "0"])), ...parametersOf(flags) };
  return Object.entries(parameters).flatMap(([name, text]) => {
    const parts = [...text.split(","), "0"].slice(0, 2).map(Number);
    return parts.every(Number.isFinite) && name !== "maxit" ? parts.map((value, part) => ({ name, part, value })) : [];
  });
}

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
function setUpSliders(viewer) {
  /** @type {Dial[]} */
  let dials = [];
  /** @type {Slider[]} */
  const sliders = [];
  /** @type {(dial: Dial, value: string) => void} */
  const turn = ({ name, part }, value) => {
    /** @type {(flags: Flags) => Flags} */
    const changes = (flags) => {
      const parameters = parametersOf(flags);
      const parts = [...(parameters[name] ?? "0").split(","), "0"].slice(0, 2);
      return { param: written({ ...parameters, [name]: parts.with(part, value).join() }) };
    };
    viewer.change(changes, { gesture: `${name} ${part}` });
  };
  /** @type {(index: number) => Element} */
  const newRow = (index) => {
    const row = fromTemplate("parameter");
    sliders[index] = new Slider(find("input", HTMLInputElement, row), false, (value) => turn(dials[index], value));
    return row;
  };
  // Rays and equipotentials are for some powers only.
  const power = new Slider(input("power"), false, (power) => viewer.change({ power, ray: "", equipotential: "" }, { gesture: "power" }));
  viewer.onSettled.push((view) => {
    dials = dialsOf(viewer.flags);
    for (const [index, row] of rowsOf(part("parameters"), dials.length, newRow).entries()) {
      find("span", HTMLElement, row).textContent = `${["Re", "Im"][dials[index].part]} ${dials[index].name}`;
      sliders[index].show(dials[index].value);
    }
    part("powers").hidden = view.power === null;
    power.show(view.power ?? 2);
  });
}

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
export function setUpFormula(viewer) {
  setUpEditor(viewer);
  setUpSliders(viewer);
  for (const name of ["param", "start", "bailout", "converge"]) bindField(viewer, name);
  bindField(viewer, "power", (_, flags) => ({ ...NOWHERE, julia: flags.julia ?? "", ray: "", equipotential: "" }));
}
