// The drawer that opens on any number with data-trace, and follows it back step by step.
window.fbioTrace = (() => {
  "use strict";

  const drawer = document.getElementById("trace");
  const body = document.getElementById("trace-body");
  let trail = []; // {key, url} of each step taken
  let opener = null;

  const api = {
    // A calculator, whose numbers the server does not keep, puts its own way of asking here.
    async fetch({ url }) {
      const response = await fetch(url, { headers: { "HX-Request": "true" } });
      if (!response.ok) throw new Error(response.status);
      return response.text();
    },
    key: () => trail.at(-1)?.key ?? "",
    update(key, html) {
      if (key === api.key()) fbioMorph(body, html);
      mark();
    },
  };

  function mark() {
    for (const link of document.querySelectorAll(".n.traced")) link.classList.remove("traced");
    const selector = `[data-trace="${CSS.escape(api.key())}"]`;
    for (const link of document.querySelectorAll(selector)) link.classList.add("traced");
  }

  async function show() {
    const step = trail.at(-1);
    const html = await api.fetch(step).catch(() => null);
    if (step !== trail.at(-1)) return;
    body.innerHTML = html ?? '<p class="cell-problem" role="alert">The trace could not be loaded. Check that you are still connected and signed in.</p>';
    window.htmx?.process(body);
    drawer.querySelector("[data-trace-back]").hidden = trail.length < 2;
    drawer.hidden = false;
    drawer.scrollTop = 0;
    drawer.focus({ preventScroll: true });
    mark();
    if (trail.length === 1) opener?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function close() {
    trail = [];
    drawer.hidden = true;
    mark();
    opener?.focus();
  }

  function goToLine() {
    const target = location.hash.startsWith("#v-") && document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!target) return;
    target.scrollIntoView({ block: "center" });
    target.focus({ preventScroll: true });
  }

  if (!drawer) return api;
  document.addEventListener("click", (event) => {
    const link = event.target.closest("[data-trace]");
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      if (!drawer.contains(link)) [trail, opener] = [[], link];
      trail.push({ key: link.dataset.trace, url: link.getAttribute("href") });
      show();
    } else if (event.target.closest("a[href]")?.href === location.href) {
      setTimeout(goToLine); // the address stays the same, so no hashchange follows
    } else if (event.target.closest("[data-trace-back]")) {
      trail.pop();
      show();
    } else if (event.target.closest("[data-trace-close]")) {
      close();
    }
  });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && !drawer.hidden && close());
  addEventListener("hashchange", goToLine);
  goToLine();
  return api;
})();
