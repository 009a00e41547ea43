// An import follows the preview, so an answer that was changed but not saved must not pass unseen.
(() => {
  "use strict";

  const isChanged = (field) => (field.matches("select") ? !field.selectedOptions[0].defaultSelected : field.value !== field.defaultValue);

  document.getElementById("import")?.addEventListener("submit", (event) => {
    const changed = [...document.querySelectorAll(".import-presumed :is(select, input[type=text])")].find(isChanged);
    if (!changed) return;
    event.preventDefault();
    document.getElementById("unsaved-answer").hidden = false;
    changed.form.querySelector("button").focus();
  });
})();
