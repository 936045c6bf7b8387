// Puts the page together.

import { Bookmarks } from "./bookmarks.js";
import { Diver } from "./dive.js";
import { find, part, say } from "./dom.js";
import { setUpFiles } from "./files.js";
import { Flight } from "./flight.js";
import { listen } from "./gestures.js";
import { GradientEditor } from "./gradient.js";
import { setUpLook } from "./look.js";
import { setUpPlace } from "./place.js";
import { Pointer } from "./pointer.js";
import { setUpSaving } from "./saving.js";
import { Screen } from "./screen.js";
import { ask } from "./server.js";
import { setUpSidebar } from "./sidebar.js";
import { Viewer } from "./viewer.js";

/** @import { Point } from "./screen.js" */

/** @type {{ address: string, palettes: { name: string, colors: number[][] }[], colorings: string[] }} */
const start = await (await ask("/start", "", {})).json();
const canvas = find("#picture", HTMLCanvasElement);
const viewer = new Viewer(new Screen(canvas));
const pointer = new Pointer(viewer);
const diver = new Diver(viewer, () => pointer.at);
/** @type {(at: Point, isTouch: boolean) => unknown} */
const click = (at, isTouch) => diver.click(at) || pointer.click(at, isTouch);

setUpSidebar();
setUpPlace(viewer);
setUpLook(viewer, start.palettes, start.colorings);
setUpSaving(viewer);
setUpFiles(viewer, new Bookmarks(viewer));
new GradientEditor(viewer);
listen(viewer, new Flight(viewer), { hover: (at) => pointer.hover(at), click });
canvas.addEventListener("keydown", (event) => event.key === "Enter" && click(pointer.at, false));
part("stop").onclick = () => {
  diver.stop();
  viewer.stop();
};

viewer.onView.push((view) => {
  part("zoom").textContent = `zoom ${view.zoom}`;
  document.title = `mandel · zoom ${view.zoom}`;
});
viewer.onPicture.push((about) => {
  part("limit").textContent = `${about.iter.toLocaleString("en")} iterations`;
  document.body.dataset.iterated = String(about.iterated);
});
viewer.onError.push((error) => {
  say(error, 10);
  // An address that cannot be shown must not leave the window empty.
  if (!viewer.address && location.hash) {
    history.replaceState(null, "", location.pathname);
    viewer.go("", false);
  }
});

if (!location.hash) say("Hold the button or a finger to fly in. Paste or drop a location to go there.", 6);
viewer.go(location.hash.slice(1) || start.address, false);
