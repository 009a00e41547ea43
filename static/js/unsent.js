// A reviewer writes while looking through the forms, so unsent text outlives the page, in this tab only.
(() => {
  "use strict";

  const boxesIn = (root) => root.querySelectorAll("[data-keep-text] textarea");
  const keyOf = ({ form }) => `unsent ${form.dataset.keepText} ${form.action}`;

  function restore(root) {
    for (const box of boxesIn(root)) box.value = sessionStorage.getItem(keyOf(box)) ?? box.value;
  }

  document.addEventListener("input", ({ target }) => {
    if (target.matches("[data-keep-text] textarea")) sessionStorage.setItem(keyOf(target), target.value);
  });
  document.addEventListener("submit", ({ target }) => {
    for (const box of boxesIn(target)) sessionStorage.removeItem(keyOf(box));
  });
  document.addEventListener("htmx:afterProcessNode", ({ target }) => restore(target));
  restore(document);
})();
