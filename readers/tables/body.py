"""Telling the rows of data under a header from notes, summaries and other sections."""

import re
from collections.abc import Iterator

from measures.errors import InputError
from readers.cells.table import clean, fold, quoted
from readers.parsed import SKIP, ParsedFile, Place, Question, Remark
from readers.tables.header_rows import PLACE_LABELS
from readers.tables.headings import ROLES
from readers.tables.layout import Layout, column_key, labels_dates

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
_NON_DETECT_WORDS = frozenset(("u", "uj", "<", "nd", "bdl", "not detected", "non-detect"))
_QC_WORDS = frozenset(
    ("ms", "msd", "lcs", "mb", "blank", "spike", "surrogate", "matrix spike", "method blank")
)


def data_rows(layout: Layout, parsed: ParsedFile) -> Iterator[tuple[int, Cells]]:
    """Each other row goes to the file's skipped rows or its problems."""
    if layout.doubled:
        place = Place(layout.table.name, layout.header_row)
        raise InputError(
            f"{place}: several columns are headed {quoted(layout.doubled[0])}. Rename them."
        )
    used, width = layout.used, len(layout.headings)
    header = [fold(cell) for cell in layout.header if cell]
    date = slice(layout.roles.get("date", 0), layout.roles.get("date", 0) + 1)
    shared: dict[str, str] = {}  # most cells repeat, and are cleaned and stored once
    qc_section = ""
    telltales = _telltales(layout)
    unused = {i for i, h in enumerate(layout.headings) if i not in used and h.role != SKIP}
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
            parsed.skipped.append(Remark(place, f"A note or heading: {quoted(first)}."))
        elif (
            len(filled) == len(header)
            and fold(first) == header[0]
            and [*map(fold, filled)] == header
        ):
            parsed.skipped.append(Remark(place, "The header again."))
        elif qc_section:
            text = f"Quality control: under the heading {quoted(qc_section)}."
            parsed.skipped.append(Remark(place, text, is_qc=True))
        elif any(SUMMARY.fullmatch(cell.strip()) for cell in (first, *cells[date])):
            parsed.skipped.append(Remark(place, "A summary of other rows."))
        elif layout.table.separator and any(map(str.strip, cells[width:])):
            text = "The row has more cells than the header. A value may hold the separator."
            parsed.problems.append(Remark(place, text))
        else:
            if telltales and unused and not telltales.isdisjoint(map(str.lower, filled)):
                _ask_about_unused(
                    layout,
                    parsed,
                    place,
                    {i: c for i, c in enumerate(cells) if i in unused and c.lower() in telltales},
                )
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
    elif not layout.names_locations and fold(first.partition(":")[0]) in PLACE_LABELS:
        missing = "Location"
    else:
        return
    raise InputError(
        f"{place}: {quoted(first)} begins another block of results. Give the table a {missing} "
        "column, or send each block by itself."
    )


def _telltales(layout: Layout) -> frozenset[str]:
    """Words that show an unused column to hold flags, for which the table has no other column."""
    if all(column.heading.figure for column in layout.values):
        return frozenset()
    roles = {heading.role for heading in layout.headings if heading.text and heading.rank >= 0}
    has_flags = roles & {"qualifier", "detected", "not_detected", "condition"}
    has_types = roles & {"sample_type", "result_type"}
    return (frozenset() if has_flags else _NON_DETECT_WORDS) | (
        frozenset() if has_types else _QC_WORDS
    )


def _ask_about_unused(layout: Layout, parsed: ParsedFile, place: Place, cells: Cells) -> None:
    choices = (
        (ROLES["qualifier"][0], "The results' qualifiers"),
        (ROLES["sample_type"][0], "The types of the samples"),
        (SKIP, "Nothing that bears on the results"),
    )
    for index, cell in cells.items():
        key, label = column_key(layout, index), layout.label(index)
        asked = parsed.interview.asked.get(key)
        if not asked or asked.is_presumed:
            text = f"Column {label} has {quoted(cell)} in {place}. What does that column hold?"
            subject = layout.headings[index].text or label
            parsed.interview.asked[key] = Question(key, subject, text, choices, None)
