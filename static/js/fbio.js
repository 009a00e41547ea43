// Behaviour that every page shares.
(() => {
  "use strict";

  // Read at each request: signing in again in another tab replaces the token.
  const currentToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  document.addEventListener("htmx:configRequest", (event) => {
    if (!currentToken()) return;
    event.detail.headers["X-CSRFToken"] = currentToken();
    delete event.detail.parameters.csrfmiddlewaretoken;
  });
  document.addEventListener("submit", ({ target }) => {
    const field = target.elements.csrfmiddlewaretoken;
    if (field && currentToken()) field.value = currentToken();
  });

  const failure = document.getElementById("request-failed");
  const reasons = {
    0: "The server could not be reached. Check your connection and try again.",
    401: "You have been signed out. Sign in again in another tab, then repeat the change here.",
    403: "Your role does not allow it, or the page is too old. Reload the page.",
    404: "The record is no longer there. Reload the page.",
    413: "It is larger than the server accepts.",
    503: "The database is busy with other work. What you typed is still here. Try again in a moment.",
  };
  // Only the request that failed may clear its message: a poll that succeeds proves nothing.
  let failedRequest = null;
  const nameOf = ({ requestConfig }) => `${requestConfig.verb} ${requestConfig.path}`;

  document.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (detail.successful && nameOf(detail) === failedRequest) failure.hidden = true;
  });
  for (const name of ["htmx:responseError", "htmx:sendError", "htmx:timeout"]) {
    document.addEventListener(name, ({ detail }) => {
      const saving = detail.requestConfig.verb !== "get";
      if (!saving && !failure.hidden) return;
      const what = saving ? "Your last change was not saved." : "Part of this page is out of date.";
      const why = reasons[detail.xhr.status] || "The server met a problem. Try again.";
      failedRequest = nameOf(detail);
      failure.textContent = `${what} ${why}`;
      failure.hidden = false;
    });
  }

  document.querySelector("[data-take-focus]")?.focus();
  document.addEventListener("htmx:afterSettle", ({ target, detail }) => {
    // While someone types, a live update must leave the focus where it is.
    if (detail.requestConfig?.triggeringEvent?.type === "submit") {
      target.querySelector("[data-take-focus]")?.focus();
    }
  });

  document.addEventListener("click", (event) => {
    const link = event.target.closest(".error-summary a[href^='#']");
    const field = link && document.getElementById(link.hash.slice(1));
    if (field) {
      event.preventDefault();
      field.scrollIntoView({ block: "center" });
      field.focus({ preventScroll: true });
    }
    const copy = event.target.closest("[data-copy]");
    if (copy) {
      const source = document.getElementById(copy.dataset.copy);
      source.select();
      navigator.clipboard?.writeText(source.value).then(() => (copy.textContent = "Copied"), () => {});
    }
  });

  for (const link of document.querySelectorAll(".site-nav a.nav-link")) {
    const section = link.dataset.section || `^${link.pathname}`;
    if (location.pathname === link.pathname || location.pathname.match(section)) {
      link.classList.add("active");
      link.setAttribute("aria-current", "true");
    }
  }
})();
