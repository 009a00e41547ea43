// Shows the [data-pane] that the address names, or the one that holds the element it names.
(() => {
  "use strict";

  const panes = [...document.querySelectorAll("[data-pane]")];

  function show() {
    const name = location.hash.slice(1);
    const target = document.getElementById(name);
    const named = panes.find((pane) => pane.dataset.pane === name || pane.contains(target));
    if (target && !named) return; // such as the skip link's, which leaves the pane as it is
    const shown = named ?? panes[0];
    for (const pane of panes) pane.hidden = pane !== shown;
    for (const tab of document.querySelectorAll(".nav-tabs a")) {
      const isShown = tab.hash === `#${shown.dataset.pane}`;
      tab.classList.toggle("active", isShown);
      tab.ariaCurrent = isShown ? "page" : null;
    }
    target?.scrollIntoView({ block: "nearest", behavior: "instant" });
  }
  show();
  addEventListener("hashchange", show);
})();
