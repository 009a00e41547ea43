// Sorts a table marked data-sortable by the heading that is selected. The order outlasts live
// updates and, in this browser tab, a reload. Cells without a number go last either way.
(() => {
  "use strict";

  const names = new Intl.Collator("en", { numeric: true });
  const storedAs = (table) => `sort ${location.pathname} ${table.id}`;

  function sort(table) {
    const [column, order] = sessionStorage.getItem(storedAs(table))?.split(" ") ?? [];
    const heads = [...table.tHead.rows[0].cells];
    const kind = heads[column]?.querySelector("[data-sort-by]")?.dataset.sortBy;
    if (!kind) return;
    for (const head of heads) head.removeAttribute("aria-sort");
    heads[column].setAttribute("aria-sort", order);
    const read = (row) => (kind === "text" ? row.cells[column].textContent.trim() : row.cells[column].dataset.number);
    const rising = kind === "text" ? names.compare : (a, b) => Number(a) - Number(b);
    const compare = order === "ascending" ? rising : (a, b) => rising(b, a);
    const rows = [...table.tBodies[0].rows];
    const focused = document.activeElement;
    table.tBodies[0].append(...rows.filter(read).sort((a, b) => compare(read(a), read(b))), ...rows.filter((row) => !read(row)));
    if (table.contains(focused)) focused.focus({ preventScroll: true });
  }

  document.addEventListener("click", ({ target }) => {
    const head = target.closest("[data-sort-by]")?.closest("th");
    if (!head) return;
    const table = head.closest("table");
    const order = head.getAttribute("aria-sort") === "ascending" ? "descending" : "ascending";
    sessionStorage.setItem(storedAs(table), `${head.cellIndex} ${order}`);
    sort(table);
  });

  const sortAll = () => document.querySelectorAll("table[data-sortable]").forEach(sort);
  document.addEventListener("morphed", sortAll);
  sortAll();
})();
