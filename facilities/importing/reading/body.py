"""Telling the rows of data under a header from notes, summaries and other sections."""

import re
from collections.abc import Iterator

from facilities.importing.reading.cells import clean, fold, quoted
from facilities.importing.reading.findings import Place, Reading, Remark
from facilities.importing.reading.headings import ROLES
from facilities.importing.reading.layout import Layout, labels_dates
from measures.errors import InputError

Cells = dict[int, str]  # the filled cells of the columns in use

SUMMARY = re.compile(
    r"(?i)(?:grand |sub|monthly |weekly |daily )?"
    r"(?:totals?|sum|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std\.? ?dev)\b[.:]?"
)
QC_TITLE = re.compile(
    r"(?i)(?:lab(?:oratory)? |batch |matrix |method |field |trip )?"
    r"(?:qa.?qc|qa|qc|quality control|quality assurance|blanks?|spikes?|surrogates?)"
    r"(?: (?:results?|data|summary|samples?|report|recover(?:y|ies)))*:?"
)
_PLACE_LABELS = frozenset(f"{ROLES['location'][1]} {ROLES['sample'][1]}".split())


def data_rows(layout: Layout, reading: Reading) -> Iterator[tuple[int, Cells]]:
    """Each other row goes to the reading's skipped rows or its problems."""
    used, width = layout.used, len(layout.headings)
    header = [fold(cell) for cell in layout.header if cell]
    date = slice(layout.roles.get("date", 0), layout.roles.get("date", 0) + 1)
    shared: dict[str, str] = {}  # most cells repeat, and are cleaned and stored once
    qc_section = ""
    for number, cells in layout.table.rows():
        filled = [cell for cell in cells if cell and not cell.isspace()]
        if number <= layout.last_header_row or not filled:
            continue
        place, first = Place(layout.table.name, number), clean(filled[0])
        _refuse_second_report(layout, place, first)
        if (len(filled) == 1 and not re.fullmatch(r"[\d.,<]+", first)) or first.startswith("# "):
            if QC_TITLE.fullmatch(first):
                qc_section = first
            elif re.match(r"(?i)(?:client |field |analytical )?(?:samples?|results)\b", first):
                qc_section = ""
            reading.skipped.append(Remark(place, f"A note or heading: {quoted(first)}."))
        elif (
            len(filled) == len(header)
            and fold(first) == header[0]
            and [*map(fold, filled)] == header
        ):
            reading.skipped.append(Remark(place, "The header again."))
        elif qc_section:
            text = f"Quality control: under the heading {quoted(qc_section)}."
            reading.skipped.append(Remark(place, text, is_qc=True))
        elif any(SUMMARY.fullmatch(cell.strip()) for cell in (first, *cells[date])):
            reading.skipped.append(Remark(place, "A summary of other rows."))
        elif layout.table.separator and any(map(str.strip, cells[width:])):
            text = "The row has more cells than the header. A value may hold the separator."
            reading.problems.append(Remark(place, text))
        else:
            row = {}
            for index in used:
                if index < len(cells) and (cell := cells[index]):
                    if type(cell) is str:
                        cell = shared.get(cell) or shared.setdefault(cell, clean(cell))
                    row[index] = cell
            yield number, row


def _refuse_second_report(layout: Layout, place: Place, first: str) -> None:
    """Without a column for it, one date or location would be given to every block of a report."""
    if "date" not in layout.roles and labels_dates(first) and first not in layout.header:
        missing = "Sample date"
    elif not layout.names_locations and fold(first.partition(":")[0]) in _PLACE_LABELS:
        missing = "Location"
    else:
        return
    raise InputError(
        f"{place}: {quoted(first)} begins another block of results. Give the table a {missing} "
        "column, or send each block by itself."
    )
