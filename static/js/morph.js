// Brings a part of the page up to date in place, so that focus, scrolling and open details stay.
//
// An element with data-keep is left as it is, and so is a field for which `holds(field)` is true.
"use strict";

window.fbioMorph = (target, html, holds = () => false) => {
  const isHeld = (node) => node.matches?.("input, select, textarea") && holds(node);

  function beforeNodeMorphed(old, fresh) {
    if (fresh.hasAttribute?.("data-keep")) return false;
    if (!isHeld(old)) return true;
    fresh.toggleAttribute("data-stale", old.dataset.seen !== fresh.dataset.seen);
    for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
      if (name === "value" || name === "data-seen" || old.getAttribute(name) === fresh.getAttribute(name)) continue;
      fresh.hasAttribute(name) ? old.setAttribute(name, fresh.getAttribute(name)) : old.removeAttribute(name);
    }
    return false;
  }

  const hasUnsaved = (node) => [...(node.querySelectorAll?.("[data-cell]") ?? [])].some((field) => holds(field, true));
  const callbacks = {
    beforeNodeMorphed,
    afterNodeMorphed: (node) => node.type === "file" && (node.value = ""), // so that a file can be chosen again
    beforeNodeRemoved: (node) => !node.matches?.("[data-grid-notice]") && !hasUnsaved(node),
    beforeAttributeUpdated: (name, node) => !(name === "open" && node.matches("details")),
  };
  Idiomorph.morph(target, html, { morphStyle: "innerHTML", callbacks });
  window.htmx?.process(target);
  target.dispatchEvent(new Event("morphed", { bubbles: true }));
};
