// Spreadsheet keys and block paste for every <table data-grid>.
//
// A cell is the first visible input of a <td> in the table's body. Each pasted cell gets an
// "input" and a "change" event; then the table gets "grid-pasted". A table that can grow listens
// for "grid-needs-rows" (detail.count) and adds that many rows before it returns.
(() => {
  "use strict";

  const FIELD = "input:not([type=hidden]), select, textarea";

  const rowsOf = (table) =>
    [...table.tBodies]
      .flatMap((body) => [...body.rows])
      .filter((row) => !row.hidden && row.querySelector(FIELD));

  const fieldIn = (cell) => {
    const field = cell?.querySelector(FIELD);
    return field && !field.disabled && field.offsetParent ? field : null;
  };

  function locate(target) {
    const table = target.closest?.("table[data-grid]");
    const cell = target.closest?.("td, th");
    if (!table || !cell || !target.matches(FIELD)) return null;
    const rows = rowsOf(table);
    const row = rows.indexOf(cell.parentElement);
    return row < 0 ? null : { table, rows, row, column: cell.cellIndex };
  }

  function neighbour({ rows, row, column }, down, right) {
    for (let r = row + down, c = column + right; rows[r]?.cells[c]; r += down, c += right) {
      const field = fieldIn(rows[r].cells[c]);
      if (field) return field;
    }
    return null;
  }

  // Left and right move the caret until it meets the edge, unless the whole text is selected.
  function atEdge(field, right) {
    const { selectionStart: start, selectionEnd: end, value } = field;
    if (start == null || (start === 0 && end === value.length)) return true;
    return start === end && start === (right > 0 ? value.length : 0);
  }

  function direction(event) {
    const field = event.target;
    const ownsVertical = field.matches("select, textarea, [type=date], [type=time]");
    if (event.key === "Enter" && !field.matches("textarea")) return [event.shiftKey ? -1 : 1, 0];
    if (event.shiftKey || field.matches("[type=date], [type=time]")) return null;
    if (event.key === "ArrowDown" && !ownsVertical) return [1, 0];
    if (event.key === "ArrowUp" && !ownsVertical) return [-1, 0];
    if (event.key === "ArrowRight" && atEdge(field, 1)) return [0, 1];
    if (event.key === "ArrowLeft" && atEdge(field, -1)) return [0, -1];
    return null;
  }

  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || event.isComposing) return;
    const here = locate(event.target);
    const step = here && direction(event);
    if (!step) return;
    event.preventDefault();
    const next = neighbour(here, ...step);
    if (next) {
      next.focus();
      next.select?.();
    } else if (event.key === "Enter") {
      event.target.dispatchEvent(new Event("change", { bubbles: true }));
    }
  });

  // Excel quotes a cell that holds a tab, a line break or a quote.
  function parseBlock(text) {
    const body = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
    const block = [[]];
    for (const [, quoted, plain, end] of body.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
      block.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
      if (end === "") break;
      if (end === "\n") block.push([]);
    }
    return block;
  }

  // Returns whether the field could take the text.
  function fill(field, text) {
    if (!field || field.readOnly) return text === "";
    const wanted = text.toLowerCase();
    if (field.type === "checkbox") {
      if (!/^(|0|1|n|no|y|yes|x|true|false)$/.test(wanted)) return false;
      field.checked = /^(1|y|yes|x|true)$/.test(wanted);
    } else if (field.matches("select")) {
      const option = [...field.options].find((each) =>
        [each.value, each.text].some((name) => name.trim().toLowerCase() === wanted),
      );
      if (!option) return false;
      field.value = option.value;
    } else {
      const before = field.value;
      field.value = text;
      if (field.value !== text) {
        field.value = before;
        return false;
      }
    }
    field.dispatchEvent(new Event("input", { bubbles: true }));
    field.dispatchEvent(new Event("change", { bubbles: true }));
    return true;
  }

  function report(table, refused) {
    const anchor = table.closest(".table-responsive") ?? table;
    if (anchor.nextElementSibling?.matches("[data-grid-notice]")) anchor.nextElementSibling.remove();
    if (!refused.length) return;
    const notice = document.createElement("p");
    notice.className = "alert alert-warning py-2 my-2";
    notice.dataset.gridNotice = "";
    notice.setAttribute("role", "alert");
    const list = refused.slice(0, 8).join("; ") + (refused.length > 8 ? "; …" : "");
    notice.textContent = `${refused.length} of the pasted values did not fit the grid and stayed out: ${list}`;
    anchor.after(notice);
  }

  document.addEventListener("paste", (event) => {
    const here = locate(event.target);
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!here || event.target.readOnly || !/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    const { table, row, column } = here;
    const block = parseBlock(text);
    const count = row + block.length - here.rows.length;
    if (count > 0) {
      table.dispatchEvent(new CustomEvent("grid-needs-rows", { bubbles: true, detail: { count } }));
    }
    const rows = rowsOf(table);
    const refused = [];
    // All fields are found before any is filled: finding one after a change lays the page out again.
    const targets = block.flatMap((values, down) =>
      values.map((value, right) => [fieldIn(rows[row + down]?.cells[column + right]), value]),
    );
    for (const [field, value] of targets) if (!fill(field, value)) refused.push(value);
    report(table, refused);
    table.dispatchEvent(new CustomEvent("grid-pasted", { bubbles: true }));
  });
})();
