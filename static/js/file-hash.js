// Hashes the chosen file in the browser, so that the file itself is never sent.
(() => {
  "use strict";

  // Browsers offer this only over HTTPS and on localhost. Elsewhere the hash is typed in.
  if (!window.crypto?.subtle) return;
  const input = document.querySelector("[data-hash-into]");
  const field = document.getElementById(input.dataset.hashInto);
  input.parentElement.hidden = false;

  input.addEventListener("change", async () => {
    field.value = "";
    if (!input.files.length) return;
    try {
      const digest = await crypto.subtle.digest("SHA-256", await input.files[0].arrayBuffer());
      field.value = Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
      input.form.requestSubmit();
    } catch {
      input.classList.add("is-invalid");
    }
  });
})();
