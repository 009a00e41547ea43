// An import follows the preview: it waits for the warnings, and for any answer that was changed but not saved.
(() => {
  "use strict";

  const isChanged = (field) => (field.matches("select") ? !field.selectedOptions[0].defaultSelected : field.value !== field.defaultValue);

  const pending = document.getElementById("checks-pending");
  const button = document.querySelector("#import button");
  if (pending && button) {
    button.disabled = true;
    pending.addEventListener("htmx:afterRequest", () => (button.disabled = false));
  }

  document.getElementById("import")?.addEventListener("submit", (event) => {
    const changed = [...document.querySelectorAll(".import-presumed :is(select, input[type=text])")].find(isChanged);
    if (!changed) return;
    event.preventDefault();
    document.getElementById("unsaved-answer").hidden = false;
    changed.form.querySelector("button").focus();
  });
})();
