"""The fields of a form as HTML. A table can hold thousands, which is too many for a template.

static/js/live.js saves every element with `data-cell`; `data-seen` is what it held when drawn.
"""

from html import escape

from django.utils.safestring import SafeString

from forms_engine.core.forms.lines import Line
from forms_engine.core.sheets.entries import is_blank, read_entry
from forms_engine.core.study.inputs import Entry
from forms_engine.core.values.value import Origin, Value
from forms_engine.editing.texts import UNCHOSEN, entry_text, fingerprint, units_for
from forms_engine.pages.viewing import Viewing
from measures.errors import InputError
from measures.numbers import show
from measures.units import pretty

_OWN = (Origin.ENTERED, Origin.DEFAULT, Origin.SOLVED)


def entry_of(value: Value) -> Entry | None:
    assert value.sheet is not None and value.line is not None
    entries = value.sheet.entries
    if not value.row:
        return entries.lines.get(value.line.key)
    rows = entries.rows
    return rows[value.row - 1].get(value.line.key) if value.row <= len(rows) else None


def is_typed_here(value: Value) -> bool:
    """Whether the line is the user's to fill in, as the form now stands."""
    if value.line is None or not value.line.is_input or value.origin not in _OWN:
        return False
    applies = value.when is None or value.when.plain is True or value.when.state == "missing"
    return applies or not is_blank(entry_of(value))


def cell_attributes(key: str, entry: Entry | None, row_label: str = "") -> str:
    named = f' data-row="{escape(row_label)}"' if row_label else ""
    return f'data-cell="entry/{escape(key)}" data-seen="{escape(fingerprint(entry))}"{named}'


def row_label_of(value: Value) -> str:
    """The name of the value's row, where the procedure decides the rows."""
    sheet = value.sheet
    return sheet.row_label(value.row) if sheet and sheet.fixed_rows and value.row else ""


def options(choices: list[tuple[str, str]], chosen: str) -> str:
    return "".join(
        f'<option value="{escape(name)}"{" selected" * (name == chosen)}>{escape(label)}</option>'
        for name, label in choices
    )


def unit_select(line: Line, chosen: str, attributes: str, label: str) -> SafeString:
    """Nothing for a line that takes only its printed unit."""
    units = units_for(line.unit) if line.kind == "number" else ()
    if not units:
        return SafeString("")
    asking = [(UNCHOSEN, "Unit…")] * (chosen == UNCHOSEN)
    listed = options(asking + [(unit, pretty(unit)) for unit in units], chosen or line.unit)
    return SafeString(
        f'<select class="unit-select" {attributes} aria-label="{escape(label)}: unit">{listed}</select>'
    )


def field(
    line: Line, entry: Entry | None, attributes: str, default: str = "", unit: str = ""
) -> str:
    """One input for the line's kind. `unit` is the one that a bare number has in this place."""
    if line.kind in ("choice", "yes-no"):
        choices = dict(line.choices) if line.kind == "choice" else {"yes": "Yes", "no": "No"}
        chosen = _chosen(line, entry)
        blank = f"{default} (default)" if default else "Choose…"
        listed = {"": blank, **choices, chosen: choices.get(chosen, chosen or blank)}
        return (
            f'<select class="entry" {attributes}>{options(list(listed.items()), chosen)}</select>'
        )
    text = entry_text(entry)
    if text and entry and (entry.unit or line.unit) != (unit or line.unit):
        text += f" {pretty(entry.unit or line.unit)}"
    hint = f' placeholder="{escape(default)}"' if default else ""
    kind = "entry entry-number" if line.kind == "number" else "entry entry-text"
    return f'<input class="{kind}" {attributes} value="{escape(text)}"{hint} autocomplete="off">'


def _chosen(line: Line, entry: Entry | None) -> str:
    if entry is None or is_blank(entry):
        return ""
    try:
        answer = read_entry(line, entry)
    except InputError:
        return entry_text(entry)
    return ("yes" if answer else "no") if isinstance(answer, bool) else str(answer)


def own_unit_select(value: Value, label: str) -> str:
    """The choice of unit for a line's field, or else its one unit."""
    assert value.line is not None
    entry = entry_of(value)
    select = unit_select(
        value.line, entry.unit if entry else "", f'id="u-{escape(value.key)}"', label
    )
    return select or pretty(value.unit)


def line_cell(
    viewing: Viewing, value: Value, label: str, refused: bool, with_unit: bool
) -> SafeString:
    """The value of one line, or the field for it, which may bring its own choice of unit."""
    line = value.line
    assert line is not None
    if not (viewing.editable and is_typed_here(value)):
        return SafeString(shown_cell(viewing, value))
    entry, key = entry_of(value), escape(value.key)
    attributes = _attributes(value, entry, label, refused)
    if line.kind == "file":
        return SafeString(_file_field(viewing, value, label))
    if line.kind == "text":
        text, hint = escape(entry_text(entry)), escape(_default(value, ""))
        box = f'<textarea class="entry" rows="1" {attributes} placeholder="{hint}">\n{text}</textarea>'
        return SafeString(box + _mark(viewing, value))
    unit = (entry.unit if entry else "") or line.unit
    has_choice = line.kind == "number" and bool(units_for(line.unit))
    attributes += f' data-unit="u-{key}"' * has_choice
    html = field(line, entry, attributes, _default(value, unit), unit)
    html += own_unit_select(value, label) if with_unit and has_choice else ""
    if line.kind == "number":
        # Under the field stands what the form works with, where that is not just what was typed.
        word = {Origin.DEFAULT: "default", Origin.SOLVED: "solved"}.get(value.origin, "")
        if value.known and unit != line.unit:
            html += f'<span class="used">{word or "="} {viewing.number(value, unit=True)}</span>'
        elif value.known and word:
            html += f'<span class="used">{viewing.number(value, text=word)}</span>'
        if value.replaced is not None:
            html += f'<span class="used">changed from {viewing.number(value.replaced)}</span>'
    return SafeString(f'<div class="entry-box">{html}</div>{_mark(viewing, value)}')


def table_cell(viewing: Viewing, value: Value, label: str, refused: bool, unit: str) -> str:
    line = value.line
    assert line is not None and value.sheet is not None
    if not (viewing.editable and is_typed_here(value)):
        return shown_cell(viewing, value)
    if line.kind == "file":
        return _file_field(viewing, value, label)
    entry = entry_of(value)
    attributes = _attributes(value, entry, label, refused) + column_unit(value.sheet.key, line)
    html = field(line, entry, attributes, _default(value, unit), unit)
    if line.kind == "number" and value.known and (value.origin is not Origin.ENTERED or value.note):
        html += f'<span class="cell-trace">{viewing.number(value, text="source")}</span>'
    return html


def column_unit(sheet_key: str, column: Line) -> str:
    has_choice = column.kind == "number" and units_for(column.unit)
    return f' data-unit="c-{escape(sheet_key)}:{column.key}"' if has_choice else ""


def shown_cell(viewing: Viewing, value: Value) -> str:
    line = value.line
    if line and line.kind == "file" and value.known:
        return _file_link(viewing, value) + _mark(viewing, value)
    tag = ""  # before the number, so that a column's numbers stay in line
    if value.origin is Origin.OVERRIDDEN and value.state != "empty":
        tag = '<span class="tag tag-warn">overridden</span> '
    elif value.estimated:
        tag = '<span class="tag">estimated</span> '
    elif value.known and value.root().role == "non-detect":
        tag = '<span class="tag">non-detect</span> '
    return tag + viewing.number(value, anchor=True) + _mark(viewing, value)


def _mark(viewing: Viewing, value: Value) -> str:
    words = viewing.marks.get(value.key)
    return f' <span class="tag tag-info">{escape(words)}</span>' if words else ""


def _attributes(value: Value, entry: Entry | None, label: str, refused: bool) -> str:
    state = ' aria-invalid="true"' if refused else " data-needed" * (value.state == "missing")
    cell = cell_attributes(value.key, entry, row_label_of(value))
    return f'id="v-{escape(value.key)}" {cell} aria-label="{escape(label)}"{state}'


def _default(value: Value, unit: str) -> str:
    if value.origin is Origin.ENTERED or not value.known:
        return ""
    if value.number is not None and unit not in ("", value.unit):
        return show(value.plain_in(unit))
    return value.shown()


def _file_link(viewing: Viewing, value: Value) -> str:
    name = escape(viewing.text(value))
    if all(file.sha256 != value.plain for file in viewing.study.attachments):
        return name
    return f'<a id="v-{escape(value.key)}" href="{viewing.base}attachments/{escape(str(value.plain))}/">{name}</a>'


def _file_field(viewing: Viewing, value: Value, label: str) -> str:
    if viewing.standalone:
        return '<span class="text-secondary">Attached in an evaluation</span>'
    cell = cell_attributes(value.key, entry_of(value), row_label_of(value))
    cell = cell.replace("data-cell", "data-target", 1)
    if value.known:
        button = f'<button type="button" class="btn btn-sm btn-link" data-action="clear" {cell}>Remove</button>'
        return f"{_file_link(viewing, value)} {button}"
    return (
        f'<input type="file" class="form-control form-control-sm" id="v-{escape(value.key)}" '
        f'data-action="attach" {cell} aria-label="{escape(label)}">'
    )
