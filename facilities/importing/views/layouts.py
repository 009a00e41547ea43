"""The page on which a person points at a file's header and says what each column holds."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render

from facilities.access import FacilityRequest, Right, requires
from facilities.importing import layouts, memory
from facilities.importing.models import Upload
from facilities.importing.views.lookups import upload_of
from facilities.models import Facility
from measures.errors import InputError
from readers.cells.names import Vocabulary
from readers.cells.table import column_letters
from readers.limits import MAX_COLUMNS
from readers.tables import by_hand
from readers.tables.column_kinds import ColumnKind, column_kinds

_ROWS, _MOST_ROWS = 40, 200
_EXAMPLES = 3
# What may be said of a column besides what it is: the label, and the words for leaving it open.
_PARTS = {
    "compound": ("compound", "Compound…"),
    "location": ("location", "Location…"),
    "unit": ("unit", "Unit…"),
    "of": ("belongs to", "For the whole row"),
}


@requires(Right.EDIT)
def describe(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    if upload.state != Upload.State.PREVIEW:
        return redirect(upload)
    vocabulary = memory.vocabulary_of(facility, upload.unit)
    if "column" in request.GET:
        return _details(request, vocabulary)
    try:
        if "withdraw" in request.POST:
            layouts.withdraw(upload, request.user)
            return redirect(upload)
        return _page(request, upload, vocabulary)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(upload)


def _page(request: FacilityRequest, upload: Upload, vocabulary: Vocabulary) -> HttpResponse:
    data, posted = upload.content(), request.POST
    grids = by_hand.top_of_file(data, _MOST_ROWS)
    in_use, errors = layouts.layout_for(upload), []
    if request.method != "POST":
        tab = request.GET.get("tab")
        placed = by_hand.placed_in(data, in_use, tab) if in_use else None
        layout = placed or by_hand.suggest_layout(data, vocabulary, tab)
        suggested = {} if placed else _as_texts(layout)
    elif "save" in posted:
        layout, suggested = _posted(posted), _posted_suggestions(posted)
        try:
            checked = by_hand.check_layout(data, layout, vocabulary)
            headings = _headings(_grid(grids, checked), checked["header_rows"])
            layouts.give(upload, checked, headings, request.user, remember="remember" in posted)
            return redirect(upload)
        except InputError as error:
            errors.append(("columns", str(error)))
    else:  # another header: what was chosen stays, and the rest is suggested anew
        layout = _posted(posted)
        fresh = by_hand.suggest_layout(data, vocabulary, layout["tab"], layout["header_rows"])
        chosen = dict(_as_texts(layout).items() - _posted_suggestions(posted).items())
        layout["columns"] = fresh["columns"] | {each: layout["columns"][each] for each in chosen}
        suggested = _as_texts(fresh)
    grid, header = _grid(grids, layout), layout["header_rows"]
    needed = sum(number <= header[-1] for number, _ in grid.rows) + 10 if header else 0
    shown = _MOST_ROWS if "all" in request.GET else max(_ROWS, needed)
    context = {
        "facility": upload.unit.facility,
        "unit": upload.unit,
        "upload": upload,
        "tabs": [each.tab for each in grids] if len(grids) > 1 else [],
        "grid": grid,
        "rows": [(n, cells, _is_in(header, n)) for n, cells in grid.rows[:shown]],
        "has_more": len(grid.rows) > shown,
        "columns": _columns(grid, layout, suggested, vocabulary),
        "kinds": column_kinds(vocabulary),
        "in_use": bool(in_use),
        "remember": request.method != "POST" or "remember" in posted,
        "errors": errors,
    }
    is_fragment = "HX-Request" in request.headers
    return render(
        request, f"importing/{'parts/columns' if is_fragment else 'layout'}.html", context
    )


def _grid(grids: list[by_hand.Grid], layout: layouts.Given) -> by_hand.Grid:
    return next((grid for grid in grids if grid.tab == layout["tab"]), grids[0])


def _as_texts(layout: layouts.Given) -> dict[str, str]:
    """What is said of each column, as the page carries it in order to tell a choice from a suggestion."""
    return {letter: " ".join(sorted(said.values())) for letter, said in layout["columns"].items()}


def _posted_suggestions(posted: QueryDict) -> dict[str, str]:
    return {letter: posted.get(f"was-{letter}", "") for letter in _posted(posted)["columns"]}


def _posted(posted: QueryDict) -> layouts.Given:
    ticked = [int(n) for n in posted.getlist("header") if n.isdecimal() and len(n) < 9 and int(n)]
    letters = [name.removeprefix("is-") for name in posted if name.startswith("is-")]
    return {
        "tab": posted.get("tab", ""),
        "header_rows": [min(ticked), max(ticked)] if ticked else [],
        "columns": {letter: _said_of(posted, letter) for letter in letters},
    }


def _said_of(posted: QueryDict, letter: str) -> dict[str, str]:
    parts = {part: posted.get(f"{part}-{letter}", "") for part in _PARTS}
    return {"is": posted.get(f"is-{letter}", "")} | {k: v for k, v in parts.items() if v}


def _is_in(header: list[int], number: int) -> bool:
    return bool(header) and header[0] <= number <= header[-1]


def _headings(grid: by_hand.Grid, header: list[int]) -> dict[str, str]:
    rows = [cells for number, cells in grid.rows if _is_in(header, number)]
    return {
        letter: " ".join(filter(None, (cells[index] for cells in rows)))[:100]
        for index, letter in enumerate(grid.letters)
    }


def _columns(
    grid: by_hand.Grid, layout: layouts.Given, suggested: dict[str, str], vocabulary: Vocabulary
) -> list[dict[str, Any]]:
    header, kinds = layout["header_rows"], column_kinds(vocabulary)
    headings = _headings(grid, header)
    below = [cells for number, cells in grid.rows if not header or number > header[-1]]
    columns = []
    for index, letter in enumerate(grid.letters):
        said = layout["columns"].get(letter, {})
        examples = list(dict.fromkeys(cells[index] for cells in below if cells[index]))
        if examples or headings[letter] or said.get("is"):
            columns.append(
                {
                    "letter": letter,
                    "heading": headings[letter],
                    "examples": examples[:_EXAMPLES],
                    "kind": said.get("is", ""),
                    "suggested": suggested.get(letter, ""),
                    "details": _selects(letter, said, kinds, grid.letters, vocabulary),
                }
            )
    return columns


def _details(request: FacilityRequest, vocabulary: Vocabulary) -> HttpResponse:
    """The further choices for one column, once its kind is picked. The file is not opened."""
    letter, width = request.GET["column"], request.GET.get("width", "")
    count = min(int(width), MAX_COLUMNS) if width.isdecimal() and len(width) < 9 else 0
    letters = [column_letters(index) for index in range(count)]
    kinds = column_kinds(vocabulary)
    details = _selects(letter, _said_of(request.GET, letter), kinds, letters, vocabulary)
    return render(request, "importing/parts/column_details.html", {"details": details})


def _selects(
    letter: str,
    said: dict[str, str],
    kinds: list[ColumnKind],
    letters: list[str],
    vocabulary: Vocabulary,
) -> list[dict[str, Any]]:
    kind = next((kind for kind in kinds if kind.key == said.get("is")), None)
    if kind is None:
        return []
    others = [(each, f"For column {each}") for each in letters if each != letter]
    choices = {
        "compound": kind.compounds,
        "location": kind.locations,
        "unit": kind.units,
        "of": others if kind.has_owner else (),
    }
    blanks = {part: blank for part, (_, blank) in _PARTS.items()}
    if figure := vocabulary.figures.get(kind.key):
        blanks["location"] = "The whole unit" if figure.of_unit else "Zone…"
    return [
        {
            "name": f"{part}-{letter}",
            "label": f"Column {letter}: {label}",
            "choices": [("", blanks[part]), *choices[part]],
            "chosen": said.get(part, ""),
        }
        for part, (label, _) in _PARTS.items()
        if choices[part]
    ]
