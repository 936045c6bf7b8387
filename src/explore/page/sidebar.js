// The panel at the side, or on a phone below.

import { buttonsOf, find, onKeys, part } from "./dom.js";

/** @type {(() => void)[]} called when a panel has been opened or closed */
export const onPanel = [];

/** @type {(tab: HTMLElement) => string} */
const panelOf = (tab) => tab.getAttribute("aria-controls") ?? "";

/**
 * @param {string | undefined} id none closes the panel
 * @returns {void}
 */
export function openPanel(id) {
  const aside = find("aside", HTMLElement);
  const hadFocus = aside.contains(document.activeElement);
  for (const tab of buttonsOf("tabs")) {
    if (!id && hadFocus && tab.ariaExpanded === "true") tab.focus();
    tab.ariaExpanded = String(panelOf(tab) === id);
    part(panelOf(tab)).hidden = panelOf(tab) !== id;
  }
  aside.hidden = !id;
  if (id) {
    document.body.dataset.panel = id;
    part(id).focus({ preventScroll: true });
    aside.scrollTop = 0;
  } else {
    delete document.body.dataset.panel;
  }
  for (const listener of onPanel) listener();
}

/** @returns {void} */
export function setUpSidebar() {
  for (const [index, tab] of buttonsOf("tabs").entries()) {
    const toggle = () => openPanel(tab.ariaExpanded === "true" ? undefined : panelOf(tab));
    tab.onclick = toggle;
    onKeys({ [index + 1]: toggle });
  }
  part("close").onclick = () => openPanel(undefined);
  onKeys({ Escape: () => openPanel(undefined), "?": () => openPanel("help") });
  openPanel(undefined);
}
