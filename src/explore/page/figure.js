// Axes, rays, equipotentials and marks. The server draws them into the picture, so a saved one and a command have them too.

import { input, onKeys, part, reported, textArea } from "./dom.js";
import { Field } from "./field.js";
import { ask } from "./server.js";

/**
 * @import { Picker } from "./picking.js"
 * @import { Point } from "./screen.js"
 * @import { Viewer } from "./viewer.js"
 */

/**
 * @param {Viewer} viewer
 * @param {Picker} picker
 * @param {() => Point} pointer
 * @returns {void}
 */
export function setUpFigure(viewer, picker, pointer) {
  const toggleAxes = () => viewer.change((flags) => ({ axes: flags.axes ? "" : "true" }));
  /** @type {(at: Point) => Promise<void>} */
  const mark = async (at) => {
    // That route answers with the point, as the constant of its Julia set.
    const { julia } = await (await ask("/julia", viewer.address, { size: viewer.screen.size, at: viewer.screen.pixelAt(at) })).json();
    viewer.change((flags) => ({ mark: `${flags.mark ?? ""}\n${julia}` }));
  };
  input("axes").onchange = toggleAxes;
  picker.offer(part("add-mark"), "the point to mark", (at) => reported(() => mark(at))());
  onKeys({ a: toggleAxes, k: reported(() => mark(pointer())) });

  /** @type {[string, HTMLInputElement | HTMLTextAreaElement][]} */
  const lists = [["ray", input("rays")], ["equipotential", input("equipotentials")], ["mark", textArea("marked")]];
  for (const [name, element] of lists) {
    const hasLines = element instanceof HTMLTextAreaElement;
    /** @type {import("./field.js").Apply} */
    const apply = (text, onOutcome) => viewer.change({ [name]: text }, { gesture: name, isLong: hasLines, onOutcome });
    const field = new Field(element, apply, { hasLines, follows: hasLines, onEnd: () => viewer.endGesture() });
    viewer.onSettled.push(() => field.show(viewer.flag(name).replaceAll("\n", hasLines ? "\n" : ", ")));
  }
  viewer.onSettled.push((view) => {
    input("axes").checked = viewer.flag("axes") !== "";
    document.body.toggleAttribute("data-axes", input("axes").checked);
    input("rays").disabled = !view.hasRays;
  });
  viewer.onPicture.push((about) => {
    if (about.pass !== "coarse") part("remarks").textContent = new URLSearchParams(`text=${about.remarks}`).get("text");
  });
}
