// The two buttons and the keys that move through the history.

import { part, takesText } from "./dom.js";

/** @import { Viewer } from "./viewer.js" */

/**
 * @param {Viewer} viewer
 * @returns {void}
 */
export function setUpUndo(viewer) {
  const { history } = viewer;
  for (const [id, steps] of Object.entries({ undo: -1, redo: 1 })) {
    part(id).onclick = () => viewer.step(steps);
    viewer.onView.push(() => {
      // One that was disabled would lose the focus.
      part(id).ariaDisabled = String(!history.canMove(steps));
      part(id).hidden = !history.canMove(-1) && !history.canMove(1);
    });
  }
  addEventListener("keydown", (event) => {
    const steps = { z: event.shiftKey ? 1 : -1, y: 1 }[event.key.toLowerCase()];
    // They are for the text of a field, unless that only shows the state.
    const isTyping = takesText(event.target) && !(event.target instanceof Element && event.target.matches("select, [data-shows-state]"));
    if (!steps || !(event.ctrlKey || event.metaKey) || event.altKey || isTyping) return;
    event.preventDefault();
    viewer.step(steps);
  });
}
