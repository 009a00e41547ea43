"""Reading a whole file of laboratory results or operating figures."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

from facilities.importing.reading.body import QC_TITLE, data_rows
from facilities.importing.reading.cells import Table, quoted
from facilities.importing.reading.files import open_tables
from facilities.importing.reading.findings import (
    SKIP,
    Condition,
    Interview,
    Place,
    Reading,
    Remark,
    Result,
)
from facilities.importing.reading.header_rows import leading_rows
from facilities.importing.reading.headings import FIGURES
from facilities.importing.reading.layout import Layout, find_layout
from facilities.importing.reading.matching import Matcher
from facilities.importing.reading.names import Vocabulary
from facilities.importing.reading.rows import Samples, TableReader
from measures.errors import InputError
from measures.numbers import settle
from measures.units import Quantity

_READ_OR_SKIP = (("read", "Read it"), (SKIP, "Skip it"))
_AVERAGE_OR_SKIP = (("average", "Use each day's average"), (SKIP, "Skip those figures"))


class NoEvents(InputError):
    """No table of the file has the columns of results or of a log."""

    def __init__(self, table: Table, layout: Layout | None, interview: Interview) -> None:
        super().__init__(_no_header(table, layout))
        self.interview = interview
        self.headings = (
            [heading.text for heading in layout.headings if heading.text] if layout else []
        )
        self.names_samples = bool(
            layout and {"analyte", "cas"} & layout.roles.keys() and "date" in layout.roles
        )


def read_events(
    data: bytes, answers: Mapping[str, str] | None = None, vocabulary: Vocabulary | None = None
) -> Reading:
    vocabulary = vocabulary or Vocabulary()
    reading = Reading(Interview(answers or {}))
    tables = open_tables(data)
    found = [find_layout(table, vocabulary, reading.interview) for table in tables]
    layouts = [layout for layout in found if layout and layout.describes_events]
    if not layouts:
        raise NoEvents(tables[0], found[0], reading.interview)
    samples = _samples([layout for layout in found if layout and layout.lists_samples], reading)
    matcher = Matcher(vocabulary, reading.interview)
    for table, layout in zip(tables, found, strict=True):
        if layout and layout.lists_samples:
            continue
        if not layout or not layout.describes_events:
            reading.notes.append(Remark(Place(table.name, 0), "Not read: no results or log in it."))
        elif len(layouts) > 1 and not _is_wanted(table, reading.interview):
            reading.notes.append(Remark(Place(table.name, 0), "Not read: it is set to be skipped."))
        else:
            TableReader(
                layout, reading, matcher, samples if "sample" in layout.roles else {}
            ).read()
            _describe_columns(layout, reading, vocabulary)
    _merge_repeated_figures(reading)
    _drop_repeated_results(reading)
    found_anything = reading.results or reading.conditions or reading.problems or reading.skipped
    if not (found_anything or reading.interview.open or len(layouts) > 1):
        raise InputError("The file has a header, but no rows under it.")
    for remarks in (reading.skipped, reading.problems):
        remarks.sort(key=lambda remark: remark.place[:2])
    return reading


def _no_header(table: Table, layout: Layout | None) -> str:
    rows = leading_rows(table, 1)
    cells = layout.header if layout else rows[0][1] if rows else []
    seen = ", ".join(quoted(cell) for cell in cells[:12] if cell)
    return (
        "No columns of results or operating figures were found. Results need columns such as "
        "Location, Sample date, Compound and Result; a log needs Date and, say, Flow (MGD)."
        + (f" The file has {seen}." if seen else "")
    )


def _is_wanted(table: Table, interview: Interview) -> bool:
    title = " ".join(re.split(r"[_ ]+", re.sub(r"\.\w{3,4}$", "", table.name)))
    usual = SKIP if QC_TITLE.fullmatch(title) else "read"
    text = f"Is {quoted(table.name)} to be read?"
    return interview.ask(f"sheet:{table.name}", table.name, text, _READ_OR_SKIP, usual) != SKIP


def _samples(layouts: list[Layout], reading: Reading) -> Samples:
    samples = {}
    for layout in layouts:
        roles = {
            role: index
            for role, index in layout.roles.items()
            if role in ("date", "time", "location", "sample_type")
        }
        for _, cells in data_rows(layout, reading):
            if name := cells.get(layout.roles["sample"]):
                samples[name] = {role: cells[i] for role, i in roles.items() if i in cells}
    return samples


def _describe_columns(layout: Layout, reading: Reading, vocabulary: Vocabulary) -> None:
    used = set(layout.used)
    for index, heading in enumerate(layout.headings):
        if heading.text:
            place = Place(layout.table.name, layout.header_row, heading.text)
            reading.columns.append((place, heading.meaning(vocabulary) if index in used else ""))


def _merge_repeated_figures(reading: Reading) -> None:
    """An event keeps one value of each figure, and a log may have one for each shift."""
    groups: dict[object, list[Condition]] = defaultdict(list)
    for condition in reading.conditions:
        groups[condition.date, condition.name, condition.zone].append(condition)
    reading.conditions = []
    for first, *others in groups.values():
        other = next((other for other in others if other.value != first.value), None)
        if other is None:
            reading.conditions.append(first)
            continue
        label, values = FIGURES[first.name].label, [c.value for c in (first, *others)]
        if isinstance(first.value, str):
            reading.conditions.append(
                replace(first, value="; ".join(map(str, dict.fromkeys(values))))
            )
            continue
        clash = (
            f"{label} of {first.date or 'the day'} is also given, differently, in {first.place}."
        )
        if not isinstance(first.value, Quantity):
            reading.problems.append(Remark(other.place, clash))
            continue
        text = f"{other.place}: {clash} What is to be done with figures given several times a day?"
        answer = reading.interview.ask("repeats", "Repeated figures", text, _AVERAGE_OR_SKIP)
        if answer == SKIP:
            reason = f"{label} is given several times that day."
            reading.skipped += [Remark(c.place, reason) for c in (first, *others)]
        elif answer:
            unit = first.value.unit
            mean = settle(fmean(v.to(unit) for v in values if isinstance(v, Quantity)))
            reading.conditions.append(replace(first, value=Quantity(mean, unit)))
            rows = ", ".join(str(c.place.row) for c in (first, *others)[:30])
            reading.notes.append(Remark(first.place, f"{label} is the average of rows {rows}."))


def _drop_repeated_results(reading: Reading) -> None:
    """One sample has one result for a compound: a second is a copy or a reanalysis."""
    first_of: dict[object, Result] = {}
    kept = []
    for result in reading.results:
        if result.compound and result.location and (result.sample or result.replicate):
            key = (result.date, result.time, result.location, result.compound, result.run)
            identity = (*key, result.replicate or (result.sample, result.is_duplicate))
            first = first_of.setdefault(identity, result)
            if first is not result:
                if (first.value, first.unit) == (result.value, result.unit):
                    reading.skipped.append(Remark(result.place, f"It repeats {first.place}."))
                    continue
                text = f"The same sample has another result in {first.place}."
                if result.replicate:
                    reading.problems.append(Remark(result.place, text))
                    continue
                reading.notes.append(Remark(result.place, f"{text} Both are kept as replicates."))
        kept.append(result)
    reading.results = kept
