// Links that lead to one field, tables that grow, and forms that are not left by accident.
(() => {
  "use strict";

  const details = document.querySelector("details#details");
  const refreshDetails = () => details.open && htmx.trigger(details, "refresh");
  if (details) {
    details.addEventListener("toggle", refreshDetails);
    document.body.addEventListener("record-saved", refreshDetails);
  }

  function focusTarget() {
    const target = document.getElementById(location.hash.slice(1));
    if (!target || document.querySelector("[data-take-focus]")) return;
    if (target.matches("details")) target.open = true;
    if (target.matches("input, select, textarea, fieldset")) {
      target.scrollIntoView({ block: "center", inline: "center", behavior: "instant" });
      target.focus({ preventScroll: true });
      target.select?.();
    }
  }
  addEventListener("load", focusTarget);
  addEventListener("hashchange", focusTarget);

  const clock = document.querySelector("select[data-browser-zone]");
  const browserZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (clock && !clock.value && [...clock.options].some(({ value }) => value === browserZone)) {
    clock.value = browserZone;
  }

  function addRows(table, count) {
    const body = table.tBodies[0];
    for (let added = 0; added < count; added++) {
      const row = body.appendChild(body.lastElementChild.cloneNode(true));
      row.cells[0].textContent = body.rows.length;
      for (const input of row.querySelectorAll("input")) input.value = "";
    }
    return body.lastElementChild;
  }
  for (const table of document.querySelectorAll("table[data-grows]")) {
    table.addEventListener("grid-needs-rows", ({ detail }) => addRows(table, Math.min(detail.count, 500)));
    table.parentElement
      .querySelector("[data-add-row]")
      .addEventListener("click", () => addRows(table, 1).querySelector("input").focus());
  }

  const form = document.querySelector("form[data-guard]");
  if (form) {
    form.addEventListener("input", () => (form.dataset.guard = "unsaved"));
    form.querySelector("[data-leave]").addEventListener("click", () => (form.dataset.guard = ""));
    form.addEventListener("submit", (event) => {
      // A double click would add the record twice.
      if (form.dataset.guard === "sent") event.preventDefault();
      form.dataset.guard = "sent";
      setTimeout(() => (form.dataset.guard = ""), 3000);
    });
    addEventListener("beforeunload", (event) => {
      if (form.dataset.guard === "unsaved") event.preventDefault();
    });
  }
})();
