// The built-in looks, each with a thumbnail of the view. Those are drawn once the picture itself is, while the panel is open.

import { OF_THE_FIGURE, changed, without } from "./address.js";
import { addButton, isCancellation, part, showImage } from "./dom.js";
import { thumbnail } from "./server.js";
import { onPanel } from "./sidebar.js";

/** @import { Viewer } from "./viewer.js" */

const SIZE = "136x85";

/**
 * @param {Viewer} viewer
 * @param {{ name: string, about: string }[]} looks
 * @param {string[]} lookFlags all that a look takes the place of
 * @returns {void}
 */
export function setUpLooks(viewer, looks, lookFlags) {
  const noLook = without([...lookFlags, "hidden"].join(" "));
  const cards = looks.map(({ name, about }) => {
    const image = Object.assign(document.createElement("img"), { alt: "" });
    const button = addButton(part("looks"), name, () => viewer.change({ ...noLook, look: name }));
    Object.assign(button, { title: about }).prepend(image);
    // `of` is the view that its image shows.
    return { name, button, image, of: "" };
  });
  let work = new AbortController();
  let isBusy = false;

  const bareView = () => changed(viewer.address, { ...noLook, ...without(OF_THE_FIGURE) });
  const isWanted = () => document.body.dataset.panel === "look" && ["antialiased", "fine"].includes(document.body.dataset.pass ?? "");
  const draw = async () => {
    if (isBusy) return;
    isBusy = true;
    for (let card; isWanted() && (card = cards.find(({ of }) => of !== bareView())); ) {
      const view = bareView();
      work = new AbortController();
      try {
        showImage(card.image, await thumbnail(changed(view, { look: card.name }), SIZE, work.signal));
      } catch (error) {
        if (isCancellation(error)) continue;
        card.image.removeAttribute("src");
      }
      card.of = view;
      card.button.toggleAttribute("data-stale", view !== bareView());
    }
    isBusy = false;
  };
  let shown = "";
  viewer.onView.push(() => {
    if (shown !== bareView()) work.abort();
    shown = bareView();
    for (const { button, of } of cards) button.toggleAttribute("data-stale", of !== shown);
  });
  viewer.onPicture.push(draw);
  onPanel.push(draw);
}
