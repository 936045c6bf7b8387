// The page's one state is its address: the flags of a scene, as in a query. These functions read and edit one.
//
// The flag `auto` lists the values that an opened file had found for its view. They stay until the view moves, or until they are set.

/**
 * @typedef {Record<string, string>} Flags
 * @typedef {{ flags: Flags, isHidden: boolean }} Layer one of those over the first
 */

/** @type {(names: string) => Flags} the changes that remove these flags */
export const without = (names) => Object.fromEntries(names.split(" ").map((name) => [name, ""]));

/** Those that say what is iterated, and those that say where. A value that was found for a view depends on both. */
export const OF_THE_FORMULA = "formula power param start converge bailout proximity";
export const OF_THE_PLACE = "center zoom zoom-by julia rotate stretch skew projection doublings";
export const OF_THE_FIGURE = "axes mark ray equipotential orbit";

/** @type {(address: string) => Flags} */
export const flagsOf = (address) => Object.fromEntries(new URLSearchParams(address));

/** @type {(flags: Flags) => string[]} the names of those whose values were found for the view */
export const found = (flags) => (flags.auto ?? "").split(",");

/**
 * `flags` with the `changes` made. An empty value removes its flag.
 * @param {Flags} flags
 * @param {Flags} changes
 * @returns {Flags}
 */
export function withChanges(flags, changes) {
  const auto = found(flags).filter((name) => !(name in changes));
  return Object.fromEntries(Object.entries({ ...flags, auto: auto.join(), ...changes }).filter(([, value]) => value));
}

/** @type {(address: string, changes: Flags) => string} */
export const changed = (address, changes) => new URLSearchParams(withChanges(flagsOf(address), changes)).toString();

/**
 * Whether what was found for the `one` has to be found again for the `other`.
 * @param {string} one
 * @param {string} other
 * @returns {boolean}
 */
export function areApart(one, other) {
  const [own, others] = [one, other].map(flagsOf);
  return `${OF_THE_FORMULA} center zoom zoom-by julia projection doublings`.split(" ").some((name) => own[name] !== others[name]);
}

/** @type {(flags: Flags, name: string) => string} its value, unless that is only what was found for the view */
export const given = (flags, name) => (found(flags).includes(name) ? "" : (flags[name] ?? ""));

/**
 * @param {Flags} flags
 * @returns {Layer[]} from the bottom up
 */
export function layersOf({ layer, hidden }) {
  /** @type {Flags[]} */
  const layers = layer ? [{}] : [];
  for (const [word, name, quoted, plain] of (layer ?? "").matchAll(/([\w-]+)=(?:"([^"]*)"|([^\s;]*))|;/g)) {
    if (word === ";") layers.push({});
    else layers[layers.length - 1][name] = quoted ?? plain;
  }
  return layers.map((flags, number) => ({ flags, isHidden: (hidden ?? "").split(",").includes(String(number)) }));
}

/**
 * @param {Layer[]} layers
 * @returns {Flags} the changes that put them in place of a view's own
 */
export function asFlags(layers) {
  /** @type {(layer: Layer) => string} */
  const words = ({ flags }) => Object.entries(flags).map(([name, value]) => `${name}="${value}"`).join(" ");
  return { layer: layers.map(words).join("; "), hidden: layers.flatMap(({ isHidden }, number) => (isHidden ? [number] : [])).join() };
}
