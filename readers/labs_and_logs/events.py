"""Reading a whole file of laboratory results or operating figures."""

import re
from collections.abc import Mapping
from typing import Any

from measures.errors import InputError
from readers.cells.names import Vocabulary
from readers.cells.table import Table, quoted
from readers.files.detection import open_tables
from readers.labs_and_logs.daily import Days
from readers.labs_and_logs.matching import Matcher
from readers.labs_and_logs.reanalyses import settle_repeated_results
from readers.labs_and_logs.refusals import could_be_series, is_tracer_log, why_no_events
from readers.labs_and_logs.rows import Samples, TableReader
from readers.parsed import READ_OR_SKIP, SKIP, Interview, ParsedFile, Place, Remark
from readers.tables import by_hand
from readers.tables.body import QC_TITLE, data_rows
from readers.tables.columns import Layout
from readers.tables.layout import find_layout


class NoEvents(InputError):
    """No table of the file has the columns of results or of a log."""

    def __init__(self, table: Table, layout: Layout | None, interview: Interview) -> None:
        super().__init__(why_no_events(table, layout))
        self.interview = interview
        self.headings = (
            [heading.text for heading in layout.headings if heading.text] if layout else []
        )
        self.names_samples = bool(
            layout
            and (layout.is_weather or (layout.names_subjects and "date" in layout.roles))
            and not is_tracer_log(layout)
        )


def read_events(
    data: bytes,
    answers: Mapping[str, str] | None = None,
    vocabulary: Vocabulary | None = None,
    layout: Mapping[str, Any] | None = None,
    *,
    prefer_series: bool = False,
) -> ParsedFile:
    """`layout` is one given by hand. `prefer_series` leaves alone what could as well be a series."""
    vocabulary = vocabulary or Vocabulary()
    parsed = ParsedFile(Interview(answers or {}))
    tables = open_tables(data)
    found = _layouts(tables, layout, vocabulary, parsed.interview)
    layouts = [
        each
        for each in found
        if each and each.describes_events and not is_tracer_log(each)
        and not (prefer_series and could_be_series(each))
    ]  # fmt: skip
    if not layouts:
        best = max(range(len(tables)), key=lambda at: len(each.used) if (each := found[at]) else -1)
        raise NoEvents(tables[best], found[best], parsed.interview)
    samples = _samples([each for each in found if each and each.lists_samples], parsed)
    matcher, days = Matcher(vocabulary, parsed.interview), Days(parsed, vocabulary.figures)
    for table, each in zip(tables, found, strict=True):
        if each and each.lists_samples:
            continue
        if not each or not any(each is chosen for chosen in layouts):
            why = "it has another layout" if layout else "no results or log in it"
            parsed.notes.append(Remark(Place(table.name, 0), f"Not read: {why}."))
        elif len(layouts) == 1 or _is_wanted(each, layouts, parsed, vocabulary):
            TableReader(
                each, parsed, matcher, samples if "sample" in each.roles else {}, days
            ).read()
            _describe_columns(each, parsed, vocabulary)
    days.settle()
    settle_repeated_results(parsed)
    found_anything = parsed.results or parsed.conditions or parsed.problems or parsed.skipped
    if not (found_anything or parsed.interview.open or len(layouts) > 1):
        if "element" in layouts[0].roles:
            raise InputError("This station's file has no average wind (AWND).")
        if not any(note.place.row for note in parsed.notes):
            raise InputError("The file has a header, but no rows under it.")
    for remarks in (parsed.skipped, parsed.problems):
        remarks.sort(key=lambda remark: remark.place[:2])
    return parsed


def _layouts(
    tables: list[Table],
    given: Mapping[str, Any] | None,
    vocabulary: Vocabulary,
    interview: Interview,
) -> list[Layout | None]:
    placed = by_hand.apply_layout(tables, given, vocabulary, interview) if given else None
    if placed is None:
        return [find_layout(table, vocabulary, interview) for table in tables]
    for at, table in enumerate(tables):
        if not placed[at]:  # another table may still say when and where the samples were taken
            other = find_layout(table, vocabulary, Interview(interview.answers))
            placed[at] = other if other and other.lists_samples else None
    return placed


def _is_wanted(
    layout: Layout, layouts: list[Layout], parsed: ParsedFile, vocabulary: Vocabulary
) -> bool:
    name = layout.table.name
    title = " ".join(re.split(r"[_ ]+", re.sub(r"\.\w{3,4}$", "", name)))
    why = ""
    if QC_TITLE.fullmatch(title):
        why = "its name says that it holds quality control"
    elif _is_look_up(layout, vocabulary) and not all(_is_look_up(o, vocabulary) for o in layouts):
        why = "with no dates and no locations, it seems to be a look-up table"
    text = f"Is {quoted(name)} to be read?"
    if (
        parsed.interview.ask(f"sheet:{name}", name, text, READ_OR_SKIP, SKIP if why else "read")
        != SKIP
    ):
        return True
    parsed.notes.append(Remark(Place(name, 0), f"Not read: {why or 'it is set to be skipped'}."))
    return False


def _is_look_up(layout: Layout, vocabulary: Vocabulary) -> bool:
    has_places = any(vocabulary.location(column.heading.location) for column in layout.values)
    return not (layout.is_by_hand or layout.is_dated or layout.names_locations or has_places)


def _samples(layouts: list[Layout], parsed: ParsedFile) -> Samples:
    samples = {}
    for layout in layouts:
        roles = {
            role: index
            for role, index in layout.roles.items()
            if role in ("date", "time", "location", "sample_type")
        }
        for _, cells in data_rows(layout, parsed):
            if name := cells.get(layout.roles["sample"]):
                samples[name] = {role: cells[i] for role, i in roles.items() if i in cells}
    return samples


def _describe_columns(layout: Layout, parsed: ParsedFile, vocabulary: Vocabulary) -> None:
    used, table = set(layout.used), layout.table
    hidden = [
        f"Column {layout.label(column.index)} is hidden in the workbook, and is read all the same."
        for column in layout.values
        if column.index in table.hidden_columns
    ]
    for text in filter(None, [table.caveat, *layout.notes, *hidden]):
        parsed.notes.append(Remark(Place(table.name, 0), text))
    for index, heading in enumerate(layout.headings):
        if heading.text:
            place = Place(layout.table.name, layout.header_row, heading.text)
            parsed.columns.append((place, heading.meaning(vocabulary) if index in used else ""))
