// A second click would post a one-time code that the first has spent, and show that refusal.
(() => {
  "use strict";

  document.addEventListener("submit", (event) => {
    const form = event.target.closest("[data-submit-once]");
    if (!form) return;
    if (form.ariaBusy === "true") event.preventDefault();
    form.ariaBusy = "true";
    setTimeout(() => (form.ariaBusy = null), 10000);
  });

  // The back button restores the page as it was left.
  window.addEventListener("pageshow", () => {
    for (const form of document.querySelectorAll("[data-submit-once]")) form.ariaBusy = null;
  });
})();
