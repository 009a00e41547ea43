"""Deciding from the headings, and from what stands under them, which columns hold values."""

import re
from collections import Counter
from collections.abc import Callable

from measures.units import find_unit
from readers.cells.dates import is_date
from readers.cells.names import Vocabulary
from readers.cells.table import fold, spaced, words
from readers.cells.values import any_unit, is_empty, looks_like_value
from readers.cells.wind_codes import TENTHS, WIND_CODES
from readers.parsed import SKIP
from readers.tables.columns import Layout, ValueColumn
from readers.tables.companions import attach_companions
from readers.tables.header_rows import is_written_date
from readers.tables.headings import Heading
from readers.tables.roles import COMPANIONS, LIMITS_IF_TYPED, OTHER_DATE
from readers.tables.sample_facts import find_sample_facts

Data = list[list[str]]

_TAG = re.compile(r"(?i)\\|[.:_/](?:pv|cv|value|val)\b|(?<![a-z])[fta][iteq][trc]?[-_ ]?\d{3}")
_COMPASS = re.compile(r"[NESW]{1,3}|VA?RB?")
YES_OR_NO = re.compile(r"(?i)y|n|yes|no|true|false|0|1")
# Over a column of yes and no, these say whether the row counts.
_VERDICTS = {
    "reportable": re.compile(r"(?:is)?(?:valid|good|usable|use|include[d]?|accepted)(?:yn)?"),
    "excluded": re.compile(
        r"(?:is)?(?:questionable|suspect|invalid|bad|reject(?:ed)?|void(?:ed)?|excluded?|omit"
        r"|donotuse|spiked?|blank|deleted)(?:yn)?"
    ),
}
NOT_A_RESULT = re.compile(
    r"(?i)\b(?:limits?|standards?|criteri(?:a|on)|mcl|screening|(?:action|cleanup) level|permit"
    r"|dilution|df|latitude|longitude|elevation|max(?:imum)?|min(?:imum)?|std\.? ?dev)\b"
    r"|^(?:row|order|index|id|no\.?|#|record|count)$"
)


def assign_columns(layout: Layout, vocabulary: Vocabulary, data: Data) -> None:
    _recognize_by_content(layout, vocabulary, data)
    take_roles(layout)
    if "result" in layout.roles:
        layout.values = _result_columns(layout)
    else:
        layout.values = _named_columns(layout, data)
    complete(layout, vocabulary, data)
    if any(column.facts.get("date") for column in layout.values):
        # A column of numbers that has neither a date nor a known name is no sample.
        layout.values = [c for c in layout.values if c.facts.get("date") or not c.heading.is_guess]
    _find_doubled(layout)


def take_roles(layout: Layout) -> None:
    for index, heading in sorted(enumerate(layout.headings), key=lambda pair: pair[1].rank):
        if heading.role in ("", SKIP, *COMPANIONS):
            continue
        if layout.roles.setdefault(heading.role, index) != index and heading.role == "sample_type":
            layout.other_types.append(index)


def complete(layout: Layout, vocabulary: Vocabulary, data: Data) -> None:
    """Gives each column of values what belongs to it."""
    layout.roles.pop("result", None)
    winds = [column.heading for column in layout.values if column.heading.figure == "wind"]
    if layout.is_by_hand and winds:
        is_all_wind = all(column.heading.figure in ("wind", "note") for column in layout.values)
        layout.is_weather = is_all_wind or "station" in layout.roles or any(w.code for w in winds)
    for wind in winds if "element" in layout.roles else ():  # a station's file, in NOAA's archive
        wind.code, wind.unit = WIND_CODES["awnd"], wind.unit or TENTHS
    attach_companions(layout, vocabulary, data)
    _attach_own_dates(layout)
    find_sample_facts(layout)


def _mostly(data: Data, index: int, test: Callable[[str], object], share: float = 0.5) -> bool:
    cells = [row[index] for row in data if index < len(row) and not is_empty(row[index])]
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= len(cells) * share


def _recognize_by_content(layout: Layout, vocabulary: Vocabulary, data: Data) -> None:
    headings = layout.headings
    roles = {heading.role for heading in headings}
    for heading in headings:
        role = LIMITS_IF_TYPED.get(fold(heading.text))
        if role and f"{role}_type" in roles and not heading.role:
            heading.role = role
    _find_verdicts(headings, data)
    if not (roles & {"analyte", "tag"} or any(h.analyte or h.figure for h in headings)):
        free = ("",) if "cas" in roles else ("", "sample", "location")
        for index, heading in enumerate(headings[:3]):
            is_free = heading.role in free and heading.rank >= 0
            if is_free and _mostly(data, index, vocabulary.compound_by_name, 0.3):
                heading.role, heading.location = "analyte", ""
                roles.add("analyte")
                break
    for index, heading in enumerate(headings):
        is_free = not (heading.text or heading.role or "unit" in roles) and "analyte" in roles
        if is_free and _mostly(data, index, lambda cell: find_unit(cell, "concentration")):
            heading.role, heading.name = "unit", "Units"
    _find_timestamps(layout, data)
    roles = {heading.role for heading in headings}
    if "result" in roles and not roles & {"analyte", "cas", "tag", "location", "sample"}:
        for heading in headings if "date" in roles else ():
            if fold(heading.text) in ("name", "attribute") and not heading.role:
                heading.role = "tag"


def _find_verdicts(headings: list[Heading], data: Data) -> None:
    for index, heading in enumerate(headings):
        for role, names in _VERDICTS.items():
            if not heading.role and names.fullmatch(fold(heading.text)):
                cells = {cell for row in data for cell in row[index : index + 1]} - {"", "x", "X"}
                if all(map(YES_OR_NO.fullmatch, cells)):
                    heading.role = role


def _find_timestamps(layout: Layout, data: Data) -> None:
    """A log's dates stand under any heading, or none. A lab's could be those of the analysis."""
    headings = layout.headings
    named = [index for index, heading in enumerate(headings) if heading.role == "date"]
    if any(
        fold(headings[index].text) != "day" or _mostly(data, index, str.isdigit) for index in named
    ):
        return
    is_lab = any(h.role in ("analyte", "cas") or h.analyte for h in headings)
    # An average over a period belongs to the day on which the period starts.
    order = [(h.role != "time", "end" in words(spaced(h.text))) for h in headings]
    for index, heading in sorted(enumerate(headings), key=lambda pair: order[pair[0]]):
        if heading.role not in ("", "time") or heading.holds_values or heading.rank < 0:
            continue
        if not heading.role and heading.text:
            says_sampled = re.search("(?i)sampl|collect", heading.text)
            if OTHER_DATE.search(heading.text) or (is_lab and not says_sampled):
                layout.other_dates += [index] * _mostly(data, index, is_written_date)
                continue
        says_date = re.search("(?i)date|yyyy|yearmo", heading.text)
        if _mostly(data, index, is_date if says_date else is_written_date):
            for at, other in enumerate(headings):
                if other.text == heading.text and (
                    at == index or _mostly(data, at, is_written_date)
                ):
                    other.role, other.rank = "date", 0
                elif at in named:
                    other.role = SKIP  # the day of the week
            layout.has_found_dates = True
            return


def _result_columns(layout: Layout) -> list[ValueColumn]:
    """Beside a result, a column such as Temperature is about the sample and not the basin."""
    first = layout.headings[layout.roles["result"]]
    is_numbered = first.name[-1:].isdigit()
    return [
        ValueColumn(index, heading)
        for index, heading in enumerate(layout.headings)
        if heading is first
        or (heading.role == "result" and heading.text and fold(heading.text) == fold(first.text))
        or (is_numbered and heading.role == "result" and heading.name[-1:].isdigit())
        or (heading.holds_values and heading.rank < 0)
    ]


def _named_columns(layout: Layout, data: Data) -> list[ValueColumn]:
    """A column of numbers under an unknown name is a location or a compound, to be asked about."""
    named = [h for h in layout.headings if h.holds_values]
    has_subject, has_location = layout.names_subjects, layout.names_locations
    is_dated_table = "date" in layout.roles and "sample_type" not in layout.roles
    only_places = not named or any(not h.figure and not h.analyte for h in named)
    if not (named or has_subject) and any(_TAG.search(h.text) for h in layout.headings):
        only_places = False  # a historian's tags are no places, and say nothing of what they are
    values = []
    for index, heading in enumerate(layout.headings):
        is_other_kind = any_unit(heading.unit) and not find_unit(heading.unit, "concentration")
        if not heading.figure and is_other_kind and (heading.analyte or not has_subject):
            continue  # a load in lb/day, say
        if heading.figure == "wind" and _mostly(data, index, _COMPASS.fullmatch):
            continue
        is_unknown = not heading.role and not heading.holds_values and heading.name
        if is_unknown and not layout.is_weather and not any_unit(heading.name):
            is_result = not NOT_A_RESULT.search(heading.name.replace("_", " "))
            if not (is_result and _mostly(data, index, looks_like_value)):
                continue
            if not has_location and (has_subject or only_places):
                heading.location, heading.is_guess = heading.name, True
            elif has_location and not has_subject and (named or is_dated_table):
                heading.analyte, heading.is_guess = heading.name, True
        if heading.holds_values:
            values.append(ValueColumn(index, heading))
    if has_subject or has_location or all(column.heading.figure == "note" for column in values):
        return [column for column in values if column.heading.figure != "note"]
    return values


def _attach_own_dates(layout: Layout) -> None:
    """A historian writes a column of times in front of each figure."""
    if "date" not in layout.roles:
        return
    name = fold(layout.headings[layout.roles["date"]].text)
    dates = [i for i, h in enumerate(layout.headings) if h.role == "date" and fold(h.text) == name]
    is_log = all(column.heading.holds_values for column in layout.values)
    if len(dates) > 1 and is_log and dates[-1] < len(layout.headings) - 1:
        for column in layout.values:
            column.companions["date"] = [index for index in dates if index < column.index][-1:]


def _find_doubled(layout: Layout) -> None:
    texts = Counter(fold(heading.text) for heading in layout.headings if heading.text)
    single = [layout.roles[role] for role in ("location", "analyte") if role in layout.roles]
    if "date" in layout.roles and not any("date" in c.companions for c in layout.values):
        single.append(layout.roles["date"])
    results = [column for column in layout.values if column.heading.role == "result"]
    if len({repr(column.facts) for column in results}) == 1:
        single.append(results[0].index)
    layout.doubled = [
        layout.headings[index].text
        for index in single
        if texts[fold(layout.headings[index].text)] > 1
    ]
