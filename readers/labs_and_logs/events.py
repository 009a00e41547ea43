"""Reading a whole file of laboratory results or operating figures."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

from measures.errors import InputError
from measures.numbers import settle
from measures.units import Quantity
from readers.cells.names import Vocabulary
from readers.cells.table import Table, quoted
from readers.files.detection import open_tables
from readers.labs_and_logs.matching import Matcher
from readers.labs_and_logs.rows import Samples, TableReader
from readers.parsed import SKIP, Condition, Interview, ParsedFile, Place, Remark, Result
from readers.tables.body import QC_TITLE, data_rows
from readers.tables.header_rows import leading_rows
from readers.tables.headings import FIGURES
from readers.tables.layout import Layout, find_layout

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
) -> ParsedFile:
    vocabulary = vocabulary or Vocabulary()
    parsed = ParsedFile(Interview(answers or {}))
    tables = open_tables(data)
    found = [find_layout(table, vocabulary, parsed.interview) for table in tables]
    layouts = [layout for layout in found if layout and layout.describes_events]
    if not layouts:
        raise NoEvents(tables[0], found[0], parsed.interview)
    samples = _samples([layout for layout in found if layout and layout.lists_samples], parsed)
    matcher = Matcher(vocabulary, parsed.interview)
    for table, layout in zip(tables, found, strict=True):
        if layout and layout.lists_samples:
            continue
        if not layout or not layout.describes_events:
            parsed.notes.append(Remark(Place(table.name, 0), "Not read: no results or log in it."))
        elif len(layouts) > 1 and not _is_wanted(table, parsed.interview):
            parsed.notes.append(Remark(Place(table.name, 0), "Not read: it is set to be skipped."))
        else:
            TableReader(layout, parsed, matcher, samples if "sample" in layout.roles else {}).read()
            _describe_columns(layout, parsed, vocabulary)
    _merge_repeated_figures(parsed)
    _drop_repeated_results(parsed)
    found_anything = parsed.results or parsed.conditions or parsed.problems or parsed.skipped
    if not (found_anything or parsed.interview.open or len(layouts) > 1):
        raise InputError("The file has a header, but no rows under it.")
    for remarks in (parsed.skipped, parsed.problems):
        remarks.sort(key=lambda remark: remark.place[:2])
    return parsed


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
    used = set(layout.used)
    for index, heading in enumerate(layout.headings):
        if heading.text:
            place = Place(layout.table.name, layout.header_row, heading.text)
            parsed.columns.append((place, heading.meaning(vocabulary) if index in used else ""))


def _merge_repeated_figures(parsed: ParsedFile) -> None:
    """An event keeps one value of each figure, and a log may have one for each shift."""
    groups: dict[object, list[Condition]] = defaultdict(list)
    for condition in parsed.conditions:
        groups[condition.date, condition.name, condition.zone].append(condition)
    parsed.conditions = []
    for first, *others in groups.values():
        other = next((other for other in others if other.value != first.value), None)
        if other is None:
            parsed.conditions.append(first)
            continue
        label, values = FIGURES[first.name].label, [c.value for c in (first, *others)]
        if isinstance(first.value, str):
            parsed.conditions.append(
                replace(first, value="; ".join(map(str, dict.fromkeys(values))))
            )
            continue
        clash = (
            f"{label} of {first.date or 'the day'} is also given, differently, in {first.place}."
        )
        if not isinstance(first.value, Quantity):
            parsed.problems.append(Remark(other.place, clash))
            continue
        text = f"{other.place}: {clash} What is to be done with figures given several times a day?"
        answer = parsed.interview.ask("repeats", "Repeated figures", text, _AVERAGE_OR_SKIP)
        if answer == SKIP:
            reason = f"{label} is given several times that day."
            parsed.skipped += [Remark(c.place, reason) for c in (first, *others)]
        elif answer:
            unit = first.value.unit
            mean = settle(fmean(v.to(unit) for v in values if isinstance(v, Quantity)))
            parsed.conditions.append(replace(first, value=Quantity(mean, unit)))
            rows = ", ".join(str(c.place.row) for c in (first, *others)[:30])
            parsed.notes.append(Remark(first.place, f"{label} is the average of rows {rows}."))


def _drop_repeated_results(parsed: ParsedFile) -> None:
    """One sample has one result for a compound: a second is a copy or a reanalysis."""
    first_of: dict[object, Result] = {}
    kept = []
    for result in parsed.results:
        if result.compound and result.location and (result.sample or result.replicate):
            key = (result.date, result.time, result.location, result.compound, result.run)
            identity = (*key, result.replicate or (result.sample, result.is_duplicate))
            first = first_of.setdefault(identity, result)
            if first is not result:
                if (first.value, first.unit) == (result.value, result.unit):
                    parsed.skipped.append(Remark(result.place, f"It repeats {first.place}."))
                    continue
                text = f"The same sample has another result in {first.place}."
                if result.replicate:
                    parsed.problems.append(Remark(result.place, text))
                    continue
                parsed.notes.append(Remark(result.place, f"{text} Both are kept as replicates."))
        kept.append(result)
    parsed.results = kept
