// Brings a part of the page up to date in place, so that focus, scrolling and open details stay.
//
// An element with data-keep is left as it is, and so is a field for which `holds(field)` is true.
window.fbioMorph = (() => {
  "use strict";

  const FIELD = "input, select, textarea";
  const isSame = (old, fresh) => old.nodeName === fresh.nodeName && (old.id ?? "") === (fresh.id ?? "");

  function copyAttributes(old, fresh, apartFrom) {
    for (const { name } of [...old.attributes]) {
      if (!fresh.hasAttribute(name) && !apartFrom.includes(name)) old.removeAttribute(name);
    }
    for (const { name, value } of fresh.attributes) {
      if (old.getAttribute(name) !== value && !apartFrom.includes(name)) old.setAttribute(name, value);
    }
  }

  function morphField(old, fresh, holds) {
    if (holds(old)) {
      copyAttributes(old, fresh, ["value", "data-seen"]);
      return void old.toggleAttribute("data-stale", old.dataset.seen !== fresh.dataset.seen);
    }
    const { value } = fresh;
    copyAttributes(old, fresh, []);
    if (old.matches("select") && old.innerHTML !== fresh.innerHTML) old.replaceChildren(...fresh.children);
    if (old.value !== value) old.value = value;
  }

  function morphNode(old, fresh, holds) {
    if (old.nodeType !== Node.ELEMENT_NODE) {
      if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    } else if (fresh.hasAttribute("data-keep")) {
      return;
    } else if (old.matches(FIELD)) {
      morphField(old, fresh, holds);
    } else {
      copyAttributes(old, fresh, old.matches("details") ? ["open"] : []);
      morphChildren(old, fresh, holds);
    }
  }

  // A node that stays is never moved, because moving it would take the focus away.
  function morphChildren(parent, freshParent, holds) {
    const wanted = new Set([...freshParent.children].map((child) => child.id));
    const keep = (node) => node.matches?.("[data-grid-notice]") || [...(node.querySelectorAll?.("[data-cell]") ?? [])].some((field) => holds(field, true));
    let old = parent.firstChild;
    for (const fresh of [...freshParent.childNodes]) {
      let match = old;
      while (match && !isSame(match, fresh)) {
        match = fresh.id || !(match.id && wanted.has(match.id)) ? match.nextSibling : null;
      }
      // Blank text is not worth skipping elements for.
      if (!match || (match !== old && fresh.nodeType !== Node.ELEMENT_NODE)) {
        parent.insertBefore(fresh, old);
        continue;
      }
      dropUntil(old, match, keep);
      morphNode(match, fresh, holds);
      old = match.nextSibling;
    }
    dropUntil(old, null, keep);
  }

  function dropUntil(node, end, keep) {
    while (node !== end) {
      const next = node.nextSibling;
      if (!keep(node)) node.remove();
      node = next;
    }
  }

  return (target, html, holds = () => false) => {
    const template = document.createElement("template");
    template.innerHTML = html;
    morphChildren(target, template.content, holds);
    window.htmx?.process(target);
  };
})();
