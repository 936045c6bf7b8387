// Puts the page together.

import { Bookmarks } from "./bookmarks.js";
import { Diver } from "./dive.js";
import { find, hush, part, say } from "./dom.js";
import { setUpFigure } from "./figure.js";
import { setUpFiles } from "./files.js";
import { Film } from "./film.js";
import { Flight } from "./flight.js";
import { setUpFormula } from "./formula.js";
import { listen } from "./gestures.js";
import { GradientEditor } from "./gradient.js";
import { History } from "./history.js";
import { ChosenLayer } from "./layer.js";
import { setUpLayers } from "./layers.js";
import { setUpLights } from "./lights.js";
import { setUpLook } from "./look.js";
import { setUpLooks } from "./looks.js";
import { Picker } from "./picking.js";
import { setUpPlace } from "./place.js";
import { Pointer } from "./pointer.js";
import { setUpSaving } from "./saving.js";
import { Screen } from "./screen.js";
import { ask } from "./server.js";
import { setUpSidebar } from "./sidebar.js";
import { Swatches } from "./swatches.js";
import { setUpUndo } from "./undo.js";
import { Viewer } from "./viewer.js";

/**
 * @import { Point } from "./screen.js"
 * @typedef {object} Start what there is to choose from
 * @property {string} address
 * @property {{ name: string, colors: number[][] }[]} palettes
 * @property {{ name: string, about: string }[]} looks
 * @property {string[]} lookFlags
 * @property {string[]} colorings
 * @property {string[]} blends
 * @property {string[]} heights
 */

/** @type {Start} */
const start = await (await ask("/start", "", {})).json();
const isFirstVisit = !location.hash;
const canvas = find("#picture", HTMLCanvasElement);
const viewer = new Viewer(new Screen(canvas), new History(start.address));
const pointer = new Pointer(viewer);
const picker = new Picker(canvas);
const diver = new Diver(viewer, picker, () => pointer.at);
const layer = new ChosenLayer(viewer);
const swatches = new Swatches(layer, start.palettes);
const bookmarks = new Bookmarks(viewer);
const film = new Film(viewer, "copy-film", "command", () => ({}));
/** @type {(at: Point, isTouch: boolean) => unknown} */
const click = (at, isTouch) => picker.click(at) || pointer.click(at, isTouch);

setUpSidebar();
setUpUndo(viewer);
setUpPlace(viewer);
setUpFormula(viewer);
setUpFigure(viewer, picker, () => pointer.at);
setUpLooks(viewer, start.looks, start.lookFlags);
setUpLayers(layer, start.blends);
setUpLook(layer, start.colorings);
setUpLights(layer, start.heights);
setUpSaving(viewer);
setUpFiles(layer, swatches, bookmarks);
new GradientEditor(layer, swatches);
listen(viewer, new Flight(viewer), { hover: (at) => pointer.hover(at), click });
canvas.addEventListener("keydown", (event) => event.key === "Enter" && click(pointer.at, false));
part("stop").onclick = () => [diver, film, bookmarks.tour, viewer].forEach((work) => work.stop());
part("toast").onclick = () => part("toast").dataset.kind === "selectable" || hush();

viewer.onView.push((view) => {
  part("zoom").textContent = `zoom ${view.zoom}`;
  document.title = `mandel · zoom ${view.zoom}`;
});
viewer.onPicture.push((about) => {
  part("limit").textContent = `${about.iter.toLocaleString("en")} iterations`;
  document.body.dataset.iterated = String(about.iterated);
});
viewer.onError.push((error) => say(error, 10));
// An error is about the last thing that was asked for.
viewer.onWish.push(() => part("toast").dataset.kind === "error" && hush());

if (isFirstVisit) say(matchMedia("(hover: none)").matches ? "Hold a finger down to fly in." : "Hold the button to fly in. Paste or drop a location to go there.", 6);
viewer.showTheHistory();
