// Saves what is typed, and redraws #live with the server's answer (forms_engine/editing/requests.py).
//
// A field's data-seen is the stored value that this person was last shown; the server refuses an
// edit of anything else. A draft is what they typed over it, kept until the server has taken it.
(() => {
  "use strict";

  const PAUSE_MS = 400;
  const RETRY_MS = 4000;
  const FAILURES = {
    401: "You have been signed out. Sign in again in another tab, and come back here.",
    403: "Your role no longer allows it, or the page is too old.",
    404: "The evaluation is no longer there.",
    413: "It is larger than the server accepts.",
  };

  const live = document.getElementById("live");
  const status = document.getElementById("save-status");
  const stored = "basis" in live.dataset; // a calculator carries its entries in data-entries
  // field -> {text, unit, state, message}; a state is typing, queued, invalid or conflict.
  const drafts = new Map();
  let queue = Promise.resolve();
  let failure = "";
  let busy = 0;
  let timer;

  const count = (...states) => [...drafts.values()].filter(({ state }) => states.includes(state)).length;
  const fieldsOf = (unitBox) => (unitBox.id ? [...live.querySelectorAll(`[data-unit="${CSS.escape(unitBox.id)}"]`)] : []);
  // A field that was emptied in order to be retyped is not saved until it is left.
  // Nor is "5 u", which is a non-detect if it ends there, but may be on its way to "5 ug/L".
  const isDue = ({ state, text, tried }) => state === "queued" || (state === "typing" && text.trim() && !tried && !/\d\s*u$/i.test(text));

  function edit(field, state) {
    const unit = document.getElementById(field.dataset.unit)?.value ?? field.dataset.in ?? "";
    drafts.set(field, { text: field.value, unit, state });
    if (status.dataset.state !== "saving") showStatus();
    clearTimeout(timer);
    timer = setTimeout(() => send(), state === "typing" ? PAUSE_MS : 0);
  }

  function showStatus() {
    const refused = count("invalid", "conflict");
    let [state, text] = ["saved", stored ? "All changes saved" : "Calculated. Nothing here is saved."];
    if (failure) [state, text] = ["problem", `${stored ? "Not saved" : "Not calculated"}. ${failure}`];
    else if (busy || count("typing", "queued")) [state, text] = ["saving", stored ? "Saving…" : "Calculating…"];
    else if (refused) [state, text] = ["problem", `${refused} ${refused > 1 ? "values are" : "value is"} not saved: see the message in place.`];
    status.dataset.state = state;
    status.textContent = text;
  }

  function button(label, act) {
    const made = Object.assign(document.createElement("button"), { type: "button", className: "btn btn-sm btn-outline-secondary", textContent: label });
    made.addEventListener("click", act);
    return made;
  }

  function showProblems() {
    for (const box of live.querySelectorAll(".cell-problem:not([data-problem])")) box.remove();
    const asked = new Set();
    for (const [field, draft] of drafts) {
      if (!draft.message) continue;
      field.setAttribute("aria-invalid", "true");
      // A pasted column that lacks its unit is asked for it once.
      if (draft.unit === "unchosen" && asked.has(field.dataset.unit)) continue;
      asked.add(field.dataset.unit);
      const box = Object.assign(document.createElement("div"), { className: "cell-problem", role: "alert", textContent: draft.message });
      if (draft.state === "conflict") {
        const keepMine = () => ((field.dataset.seen = draft.seen), edit(field, "queued"), field.focus());
        const useTheirs = () => (drafts.delete(field), send({ refresh: true }).then(() => field.focus()));
        box.append(document.createElement("br"), button("Keep mine", keepMine), button("Use theirs", useTheirs));
      }
      field.parentElement.append(box);
    }
  }

  // One request at a time, so that answers cannot overtake each other.
  function send(options = {}) {
    busy += 1;
    queue = queue
      .then(() => exchange(options))
      .catch((error) => void ((failure = "Reload the page."), reportError(error)))
      .finally(() => ((busy -= 1), showStatus()));
    return queue;
  }

  async function exchange({ form, trace, refresh }) {
    const sent = [...drafts].filter(([, draft]) => isDue(draft));
    if (!sent.length && !form && !trace && !refresh) return null;
    const body = form ?? new FormData();
    const edits = sent.map(([{ dataset }, { text, unit }]) => ({ cell: dataset.cell, row: dataset.row ?? "", seen: dataset.seen, text, unit }));
    const traced = trace ?? fbioTrace.key();
    body.set("edits", JSON.stringify(edits));
    body.set("trace", traced);
    body.set(stored ? "basis" : "entries", stored ? live.dataset.basis : live.dataset.entries);
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
    const response = await fetch(live.dataset.url, { method: "POST", body, headers: { "X-CSRFToken": token, "HX-Request": "true" } }).catch(() => null);
    const answer = await response?.json().catch(() => null);
    if (answer?.html === undefined) {
      if (!sent.length && !form) return null;
      const passing = !response || response.status >= 500;
      failure = answer?.message ?? FAILURES[response?.status] ?? `The server did not answer. ${form ? "Try again." : "Trying again…"}`;
      if (passing && !form) timer = setTimeout(() => send(), RETRY_MS);
      return null;
    }
    failure = "";
    take(answer, sent, Boolean(form));
    if (!trace && traced) fbioTrace.update(traced, answer.trace);
    return answer;
  }

  function take(answer, sent, acted) {
    for (const [field, draft] of sent) {
      const outcome = answer.outcomes[field.dataset.cell];
      if (outcome.state === "saved") field.dataset.seen = outcome.seen;
      if (drafts.get(field) !== draft) continue;
      if (outcome.state === "saved") drafts.delete(field);
      // Half a number is not a mistake yet.
      else if (outcome.state === "invalid" && draft.state === "typing") draft.tried = true;
      else Object.assign(draft, outcome);
    }
    // Once rows or zones have moved, only a page without unsaved typing may take the new order.
    const moved = stored && answer.basis !== live.dataset.basis;
    if (moved && drafts.size) return;
    Object.assign(live.dataset, stored ? { basis: answer.basis } : { entries: answer.entries });
    const drafted = new Set([...drafts.keys()].flatMap((field) => [field, document.getElementById(field.dataset.unit)]));
    const inUse = (field) => field === document.activeElement && !moved && !acted && field.matches("input, textarea");
    fbioMorph(live, answer.html, (field, unsavedOnly) => drafted.has(field) || (!unsavedOnly && inUse(field)));
    showProblems();
    if (answer.changed) document.body.dispatchEvent(new Event("record-saved", { bubbles: true }));
  }

  // Removing a row, attaching a file, overriding a value: whatever is not typing in a field.
  async function act(element) {
    if (element.dataset.confirm && !confirm(element.dataset.confirm)) return;
    const form = element.matches("form") ? new FormData(element) : new FormData();
    if (element.files?.length) form.set("file", element.files[0]);
    const near = (name) => element.closest(`[data-${name}]`)?.dataset[name] ?? "";
    for (const name of ["action", "target", "row", "number"]) form.set(name, near(name));
    await send();
    form.set("seen", near("seen"));
    const answer = await send({ form });
    const box = element.isConnected && element.closest("form")?.querySelector("[data-problem]");
    if (box) box.textContent = answer?.problem ?? "";
    else if (answer?.problem) (failure = answer.problem), showStatus();
    if (!element.isConnected && fbioTrace.key()) document.getElementById("trace").focus({ preventScroll: true });
    if (answer && !answer.problem && element.querySelector("[data-clear]")) {
      element.querySelector("[data-clear]").replaceChildren();
      element.reset();
    }
  }

  live.addEventListener("input", ({ target }) => target.dataset.cell && edit(target, target.matches("select") ? "queued" : "typing"));
  live.addEventListener("change", ({ target }) => {
    if (target.dataset.cell) return drafts.has(target) && edit(target, "queued");
    if (target.matches("[type=file][data-action]")) return act(target);
    const inTable = target.closest("thead");
    for (const field of fieldsOf(target)) if (!inTable || field.value.trim()) edit(field, "queued");
  });
  // The columns and units that were chosen for one file must not be applied to the next.
  live.addEventListener("change", ({ target }) => target.files && target.form?.querySelector("[data-clear]")?.replaceChildren(), true);
  live.addEventListener("focusout", ({ target }) => {
    if (drafts.get(target)?.state === "typing") edit(target, "queued");
    // What someone else did to a field in use is shown once the field is left.
    else if (!drafts.has(target) && "stale" in target.dataset) send({ refresh: true });
  });
  live.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Escape" || !drafts.delete(target)) return;
    target.blur();
    send({ refresh: true }).then(() => target.focus());
  });
  document.addEventListener("submit", (event) => {
    if (!event.target.dataset.action) return;
    event.preventDefault();
    act(event.target);
  });

  // A paste that is longer than the table gets copies of its spare row.
  live.addEventListener("grid-needs-rows", ({ target: table, detail }) => {
    const spare = [...table.querySelectorAll("tr.spare")].at(-1);
    if (!spare) return;
    const last = Number(spare.id.slice("row-".length));
    for (let number = last + 1; number <= Math.min(last + detail.count, table.dataset.maxRows); number++) {
      const row = spare.parentElement.appendChild(spare.cloneNode(true));
      row.id = `row-${number}`;
      row.cells[0].textContent = row.cells[0].textContent.replace(/\d+$/, number);
      for (const field of row.querySelectorAll("[data-cell]")) {
        field.id = field.id.replace(/\d+$/, number);
        Object.assign(field.dataset, { cell: field.dataset.cell.replace(/\d+$/, number), seen: "" });
        field.value = "";
      }
    }
  });

  // A link followed or a form sent straight after typing waits for the save, so that a refusal is seen.
  const isSaving = () => !failure && Boolean(busy || count("typing", "queued"));
  document.addEventListener("submit", async (event) => {
    if (event.defaultPrevented || !isSaving()) return;
    event.preventDefault();
    await send();
    if (!drafts.size) event.target.submit();
  });
  document.addEventListener("click", async (event) => {
    const doer = event.target.closest("button[data-action]");
    if (doer) return act(doer);
    const link = event.target.closest("a[href]:not([data-trace])");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || !isSaving()) return;
    event.preventDefault();
    await send();
    if (!drafts.size) location.assign(link.href);
  });
  addEventListener("beforeunload", (event) => stored && drafts.size && event.preventDefault());

  // Coming back to the page picks up other people's work, and retries after signing in again.
  document.addEventListener("visibilitychange", () => send({ refresh: stored && !document.hidden }));

  const fetchStored = fbioTrace.fetch;
  fbioTrace.fetch = async (step) => (stored ? send().then(() => fetchStored(step)) : (await send({ trace: step.key })).trace);
})();
