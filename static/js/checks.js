// Shows each loaded check (forms_engine/views/checks.py) under the first of its fields, and marks them all.
(() => {
  "use strict";

  const make = (tag, className) => Object.assign(document.createElement(tag), { className });

  // A result's runs and replicates share its place.
  const fieldsNamed = (id) => [...document.querySelectorAll(`#${CSS.escape(id)}, [data-cell][id^="${CSS.escape(id)}_"]`)];

  // A message is too long for a cell, so it gets the width of the table or of the group of fields.
  function listUnder(field) {
    const row = field.closest("tr");
    const anchor = row ?? field.closest(".conditions, .fields") ?? field.parentElement;
    if (anchor.nextElementSibling?.matches(".at-field")) return anchor.nextElementSibling.querySelector("ul");
    const [holder, list] = [make(row ? "tr" : "div", "at-field"), make("ul", "checks")];
    (row ? Object.assign(holder.insertCell(), { colSpan: row.cells.length }) : holder).append(list);
    anchor.after(holder);
    return list;
  }

  function show() {
    for (const old of document.querySelectorAll(".at-field")) old.remove();
    for (const field of document.querySelectorAll(".doubted")) field.classList.remove("doubted");
    for (const check of document.querySelectorAll(".check:not(.check-note)[data-fields]")) {
      const fields = check.dataset.fields.split(" ").filter(Boolean).flatMap(fieldsNamed);
      if (!fields.length) continue;
      for (const field of fields) field.classList.add("doubted");
      const copy = listUnder(fields[0]).appendChild(check.cloneNode(true));
      delete copy.dataset.fields;
    }
  }

  document.addEventListener("htmx:afterSettle", ({ target }) => {
    if (target.matches("[data-replaces-warnings]")) for (const old of document.querySelectorAll(".field-warning")) old.remove();
    show();
  });
})();
