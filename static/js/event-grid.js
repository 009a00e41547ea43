// Saves the event page's cells as they are typed (facilities/grid/saving.py is the other half).
//
// A cell's data-text, data-in (its unit) and data-seen hold the stored value that this person was
// last shown. A draft is what they typed over it, and is kept until the server has taken it.
(() => {
  "use strict";

  const PAUSE_MS = 800;
  const RETRY_MS = 4000;
  const BLANK = { text: "", unit: "", seen: "", warning: "", hint: "" };
  const FAILURES = {
    401: "You have been signed out. Sign in again in another tab, and come back here.",
    403: "Your role no longer allows it, or the page is too old.",
    404: "The event is no longer there.",
  };

  const grid = document.getElementById("event-grid");
  const status = document.getElementById("save-status");
  // name -> {text, unit, state, message}; a state is typing, queued, invalid, conflict or waiting.
  const drafts = new Map();
  let stored = null; // name -> value, as of the server's last answer
  let request = null;
  let failure = "";
  let timer;

  const fields = () => [...grid.querySelectorAll("[data-cell]")];
  const fieldNamed = (name) => grid.querySelector(`[data-cell="${CSS.escape(name)}"]`);
  const unitBoxOf = (field) => document.getElementById(field.dataset.unit);
  const count = (...states) => [...drafts.values()].filter((d) => states.includes(d.state)).length;
  const typedIn = (field) => (field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value);

  function setText(field, text) {
    if (field.type === "checkbox") field.checked = text !== "";
    else if (field.value !== text) field.value = text;
  }

  function showStored(field) {
    const { text, in: unit, seen } = field.dataset;
    const unitBox = unitBoxOf(field);
    if (unit && unitBox && !field.closest("table")) unitBox.value = unit;
    setText(field, !unit || unit === unitBox?.value ? text : seen);
  }

  function remember(field) {
    const { text, unit, seen, warning, hint } = stored[field.dataset.cell] ?? BLANK;
    Object.assign(field.dataset, { text, in: unit, seen });
    document.getElementById(`${field.id}-message`).dataset.warning = warning;
    field.closest("td")?.setAttribute("data-hint", hint);
  }

  function choice(label, act) {
    const button = document.createElement("button");
    Object.assign(button, { type: "button", className: "btn btn-sm btn-outline-secondary", textContent: label });
    button.addEventListener("click", act);
    return button;
  }

  function settle(field, keepMine) {
    if (stored) remember(field);
    if (keepMine) {
      edit(field, "queued");
    } else {
      drafts.delete(field.dataset.cell);
      showStored(field);
    }
    field.focus();
    showMessages();
  }

  function showMessage(field) {
    const draft = drafts.get(field.dataset.cell);
    const box = document.getElementById(`${field.id}-message`);
    const refused = ["invalid", "conflict"].includes(draft?.state);
    const text = draft?.message ?? box.dataset.warning;
    field.setAttribute("aria-invalid", refused);
    // Rebuilding an unchanged message would take the focus from its buttons.
    if ((box.firstChild?.textContent ?? "") === text) return;
    box.className = `cell-message field-${refused ? "error" : draft?.message ? "note" : "warning"}`;
    box.textContent = text;
    if (draft?.state === "conflict") {
      const buttons = box.appendChild(document.createElement("div"));
      buttons.append(choice("Use theirs", () => settle(field, false)), choice("Keep mine", () => settle(field, true)));
    }
  }

  function showStatus() {
    const refused = count("invalid", "conflict");
    let [state, text] = ["saved", "All changes saved"];
    if (failure) [state, text] = ["problem", `Not saved. ${failure}`];
    else if (count("typing", "queued")) [state, text] = ["saving", "Saving…"];
    else if (refused) [state, text] = ["problem", `${refused} ${refused > 1 ? "values are" : "value is"} not saved: see the message in place.`];
    else if (count("waiting")) [state, text] = ["waiting", "A method or limit is waiting for its first result."];
    status.dataset.state = state;
    if (status.textContent !== text) status.textContent = text;
  }

  function showMessages() {
    fields().forEach(showMessage);
    showStatus();
  }

  function edit(field, state) {
    drafts.set(field.dataset.cell, { text: typedIn(field), unit: unitBoxOf(field)?.value ?? "", state });
    field.classList.remove("refreshed");
    showStatus();
    clearTimeout(timer);
    timer = setTimeout(save, state === "typing" ? PAUSE_MS : 0);
  }

  // A cell that was emptied in order to be retyped is not saved until it is left.
  // Nor is "1.2E" or "5 U", which has a qualifier if it ends there, but may go on to "1.2E-3" or "5 UG/L".
  const mayGoOn = (text) => /^<?[\d.,\s]*\d\s*[A-Z]{1,2}\s*$/.test(text);
  const isDue = (draft) => draft.state === "queued" || (draft.state === "typing" && draft.text.trim() && !draft.tried && !mayGoOn(draft.text));

  function save() {
    request ??= exchange().finally(() => {
      request = null;
      showMessages();
      if (!failure && [...drafts.values()].some((draft) => draft.state === "queued")) return save();
      if (!failure && [...drafts.values()].some(isDue)) timer = setTimeout(save, PAUSE_MS);
    });
    return request;
  }

  async function exchange() {
    const sent = [...drafts].filter(([, draft]) => isDue(draft) || draft.state === "waiting");
    const edits = sent.map(([cell, { text, unit }]) => ({ cell, text, unit, seen: fieldNamed(cell)?.dataset.seen ?? "" }));
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
    let response, answer;
    try {
      response = await fetch(grid.dataset.saveUrl, {
        method: "POST",
        headers: { "Content-Type": "application/json", "X-CSRFToken": token, "HX-Request": "true" },
        body: JSON.stringify({ basis: grid.dataset.basis, edits }),
      });
      answer = await response.json();
    } catch {
      // Reported below.
    }
    if (answer?.cells) {
      failure = "";
      return take(answer, new Map(sent));
    }
    if (!sent.length && response?.status !== 409) return;
    failure = answer?.message ?? FAILURES[response?.status] ?? "The server did not answer. Trying again…";
    if (!response || response.status >= 500) timer = setTimeout(save, RETRY_MS);
  }

  function take({ outcomes, cells, replaced }, sent) {
    stored = cells;
    for (const field of fields()) {
      const name = field.dataset.cell;
      const outcome = outcomes[name];
      const byMe = outcome?.state === "saved" || replaced[name] === field.dataset.seen;
      const draft = drafts.get(name);
      if (outcome && draft === sent.get(name)) {
        if (outcome.state === "saved") drafts.delete(name);
        // Half a number is not a mistake yet.
        else if (outcome.state === "invalid" && draft.state === "typing") draft.tried = true;
        else Object.assign(draft, outcome);
      }
      const inUse = drafts.has(name) || field === document.activeElement;
      // What someone else did to a cell in use stays unseen, so that saving it is a conflict.
      if (inUse && !byMe && (cells[name] ?? BLANK).seen !== field.dataset.seen) continue;
      if (byMe) remember(field);
      else refresh(field);
      // Tidying "3." to "3" under someone's fingers would turn 3.6 into 36.
      if (!inUse || (byMe && !outcome && !draft)) showStored(field);
    }
    const grid = document.querySelector("#result-grid form");
    if (Object.keys(cells).some((name) => name.startsWith("result/") && !fieldNamed(name))) {
      if (!document.activeElement.closest("#result-grid")) htmx.trigger(grid, "submit");
    }
    if (Object.keys(replaced).length) document.body.dispatchEvent(new Event("record-saved", { bubbles: true }));
  }

  function refresh(field) {
    const before = field.dataset.seen;
    remember(field);
    if (field.dataset.seen !== before) field.classList.add("refreshed");
  }

  grid.addEventListener("input", ({ target }) => target.dataset.cell && edit(target, "typing"));
  grid.addEventListener("change", ({ target }) => {
    if (target.dataset.cell) return drafts.has(target.dataset.cell) && edit(target, "queued");
    for (const field of fields()) {
      if (field.dataset.unit === target.id && field.value.trim()) edit(field, "queued");
    }
  });
  grid.addEventListener("focusout", ({ target }) => {
    if (!target.dataset.cell) return;
    const draft = drafts.get(target.dataset.cell);
    if (draft?.state === "typing") edit(target, "queued");
    if (draft || !stored) return;
    refresh(target);
    showStored(target);
    showMessage(target);
  });
  grid.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Escape" || !drafts.delete(target.dataset.cell)) return;
    if (stored) remember(target);
    showStored(target);
    showMessages();
  });

  // A new row or column comes as a whole new grid, which takes over the units and the drafts.
  let carried;
  grid.addEventListener("htmx:beforeSwap", () => {
    stored = null; // the new grid is newer
    carried = {
      units: [...grid.querySelectorAll("#result-grid thead select")].map(({ id, value }) => [id, value]),
      seen: new Map(fields().map(({ dataset }) => [dataset.cell, dataset.seen])),
    };
  });
  grid.addEventListener("htmx:afterSettle", () => {
    for (const [id, value] of carried.units) {
      const unitBox = document.getElementById(id);
      if (unitBox) unitBox.value = value;
    }
    for (const field of grid.querySelectorAll("#result-grid [data-cell]")) {
      const draft = drafts.get(field.dataset.cell);
      if (draft) {
        setText(field, draft.text);
        field.dataset.seen = carried.seen.get(field.dataset.cell);
      } else {
        showStored(field);
      }
    }
    showMessages();
    save();
  });

  // Coming back to the page picks up other people's work, and retries after signing in again.
  document.addEventListener("visibilitychange", save);

  // A link followed straight after typing waits for the save, so that a refusal is seen.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || failure || !count("typing", "queued")) return;
    event.preventDefault();
    await save();
    if (!count("typing", "queued", "invalid", "conflict")) location.assign(link.href);
  });
  addEventListener("beforeunload", (event) => drafts.size && event.preventDefault());
})();
