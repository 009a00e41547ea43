"""The rows at the top of a table, and the headers that they might add up to."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile

from readers.cells.dates import is_date
from readers.cells.names import Vocabulary
from readers.cells.table import Row, Table, clean, fold, padded
from readers.cells.values import any_unit, is_empty, looks_like_value
from readers.tables.companions import neighbours
from readers.tables.headings import LAST_BRACKETS, Heading, read_heading, split_unit
from readers.tables.roles import COMPANIONS, FLAGS, LIMITS, SIGNS, find_role, labelled_role

# What a lab's summary says of each sample, in a row of its own.
SAMPLE_FACTS = ("date", "time", "location", "sample", "lab_sample", "sample_type", "unit")
_OTHER_FACT = re.compile(r"(?i)#\s*text|(?:sample )?(?:matrix|depth)\b|dilution|(?:date )?received")
_MATRIX = re.compile(r"(?i)sub-?matrix: ")
_STATISTIC = re.compile(
    r"(?i)(?:daily |day )?(?:max(?:imum)?|min(?:imum)?|avg|ave|average|mean|total|tot|sum|peak"
    r"|high|low|std\.? ?(?:dev)?|count|smp|wvc)\.?"
)
# Above a figure, these make it another one than the event keeps.
_ANOTHER = {
    "temperature": re.compile(r"(?i)\b(?:air|ambient|outside|outdoor|weather)\b"),
    "flow": re.compile(
        r"(?i)\b(?:eff(?:l|luent)?|outlet|outfall|discharge|final|was|waste|sludge|steam|air)\b"
    ),
}


@dataclass(slots=True)
class Header:
    first_row: int
    last_row: int
    texts: list[str]
    units: list[str]  # from a row of their own


def leading_rows(table: Table, count: int) -> list[Row]:
    filled = ((number, cells) for number, cells in table.rows() if any(map(str.strip, cells)))
    return [(number, [clean(cell) for cell in cells]) for number, cells in islice(filled, count)]


def is_wording(cells: list[str]) -> bool:
    """Whether a row could be part of a header: it has no number and no date."""
    return not any(
        re.search(r"\d", cell) and (looks_like_value(cell) or is_date(cell)) for cell in cells
    )


def is_written_date(cell: str) -> bool:
    """A date that could not as well be a number."""
    return is_date(cell) and not re.fullmatch(r"\d+(?:[.,]\d+)?", cell)


def day_columns(cells: list[str]) -> range:
    """The columns headed 1 to 28 or more, in a month's sheet with a row for each figure."""
    first = cells.index("1") if "1" in cells else 0
    days = takewhile(lambda pair: pair[1] == str(pair[0]), enumerate(cells[first:], 1))
    count = sum(1 for _ in days)
    return range(first, first + count) if first and 28 <= count <= 31 else range(0)


def could_be_header(cells: list[str]) -> bool:
    if sum(map(bool, cells)) < 2 and cells[0]:
        return False
    if is_wording(cells) or day_columns(cells):
        return True
    # With a column for each day, the dates follow the headings of what the rows are.
    leading = list(takewhile(lambda cell: not is_written_date(cell), cells))
    roles = [find_role(cell)[0] for cell in leading if cell]
    names_rows = bool({"analyte", "tag"} & set(roles)) and roles.count("") < len(roles) / 2
    return names_rows and is_wording([cell for cell in cells if not is_written_date(cell)])


def header_candidates(rows: list[Row], at: int, vocabulary: Vocabulary) -> list[Header]:
    """The row under the group names above it, and the row alone."""
    alone = _with_rows_below(rows, at)
    if any(_unit_in(cell) for cell in rows[at][1]):
        return [alone]
    candidates = [alone]
    for number, names in _group_rows(rows[:at]):
        width = max(len(names), len(candidates[0].texts))
        texts = _under_groups(padded(candidates[0].texts, width), padded(names, width), vocabulary)
        candidates.insert(0, Header(number, alone.last_row, texts, padded(alone.units, width)))
    # Even without its group, the flow under Effluent must not pass for the flow.
    for index, text in enumerate(alone.texts):
        full = candidates[0].texts[index]
        if full != text and read_heading(text, vocabulary).figure:
            for candidate in candidates:
                candidate.texts[index] = full
    return candidates


def _unit_in(cell: str) -> bool:
    return bool(cell and any_unit(cell.strip("()[]")) and not find_role(cell)[0])


def _own_texts(cells: list[str]) -> list[str]:
    """A column that is headed by its day or its matrix holds results."""
    days = day_columns(cells)
    texts = [
        "Result" if index in days or is_written_date(cell) or _MATRIX.match(cell)
        else "Sign" if cell in SIGNS else cell
        for index, cell in enumerate(cells)
    ]  # fmt: skip
    if days and not any(find_role(text)[0] in ("analyte", "tag") for text in texts):
        texts[0] = "Parameter"
    return texts


def _with_rows_below(rows: list[Row], at: int) -> Header:
    """Takes in rows of units, of Max, Min and Avg, and of facts about each sample."""
    number, cells = rows[at]
    texts = _own_texts(cells)
    has_subjects = any(find_role(text)[0] in ("analyte", "cas", "tag") for text in texts)
    header = Header(number, number, texts, [""] * len(texts))
    for number, cells in rows[at + 1 : at + 10]:
        first = next(filter(None, cells))
        is_words = is_wording(cells) and not any(map(looks_like_value, cells))
        statistics = [fold(cell) for cell in cells[1:] if _STATISTIC.fullmatch(cell)]
        others = sum(bool(cell) and not _unit_in(cell) for cell in cells[1:]) - len(statistics)
        has_own_unit = any(
            _unit_in(cell) and find_role(text)[0] == "unit"
            for cell, text in zip(cells, header.texts, strict=False)
        )
        if is_words and set(statistics) - {"min"} and len(statistics) >= others:
            _take_row(header, cells, are_units=False)
        elif is_words and not has_own_unit and any(map(_unit_in, cells)):
            _take_row(header, cells, are_units=True)
        elif labelled_role(first) in LIMITS and not has_subjects:
            pass  # each compound's limit, under its name
        elif not (_OTHER_FACT.match(first) or _is_fact(first, cells)):
            break
        header.last_row = number
    return header


def _is_fact(first: str, cells: list[str]) -> bool:
    role = labelled_role(first)
    return role == "date" or (
        role in SAMPLE_FACTS and len(fold(first)) > 5 and sum(map(bool, cells)) > 1
    )


def _take_row(header: Header, cells: list[str], *, are_units: bool) -> None:
    header.texts, header.units = (
        padded(header.texts, len(cells)),
        padded(header.units, len(cells)),
    )
    name = unit = ""
    for index, cell in enumerate(cells):
        if text := header.texts[index]:
            name, unit = text, header.units[index]
        if not cell or is_empty(cell) or cell == text:
            continue
        if not are_units and _STATISTIC.fullmatch(cell):
            brackets = LAST_BRACKETS.fullmatch(name)
            what, own = brackets.groups() if brackets else split_unit(name)
            what = what if fold(what).endswith(fold(cell)) else f"{what} {cell}".strip()
            header.texts[index] = f"{what} ({own})" if own else what
            header.units[index] = unit
        elif find_role(f"{text} {cell}")[0]:
            header.texts[index] = f"{text} {cell}".strip()
        elif are_units or _unit_in(cell):
            header.units[index] = header.units[index] or cell.strip("()[]")
        elif not text:
            header.texts[index] = cell


def _group_rows(rows: list[Row]) -> list[Row]:
    """The nearest first. A report's row of sample names may stand some rows above its header."""
    for role in ("location", "sample"):
        for number, cells in rows[-12:]:
            label = next(index for index, cell in enumerate(cells) if cell)
            names = cells[label + 1 :]
            is_form = any(name.endswith(":") or is_written_date(name) for name in names)
            if sum(map(bool, names)) > 1 and find_role(cells[label])[0] == role and not is_form:
                return [(number, [""] * (label + 1) + names)]
    groups: list[Row] = []
    for number, cells in rows[:-4:-1]:
        if any(cells[1:]) and is_wording(cells):
            groups.append((number, cells))
        elif groups or not any(map(is_written_date, cells[1:])):
            break
    return groups[:2]


def block_starts(headings: list[Heading]) -> list[int]:
    """For each column, the first of those that give one value: Result, Q and RL are one block."""
    counts = Counter(fold(heading.text) for heading in headings)
    values = [index for index, h in enumerate(headings) if h.role == "result" or h.holds_values]
    results = sum(heading.role == "result" for heading in headings)
    # Beside a repeated Result, whatever is repeated as often belongs to it, known or not.
    riders = {name for name, count in counts.items() if count == results > 1}
    riders |= {fold(h.text) for h in headings if h.role in COMPANIONS and counts[fold(h.text)] > 1}
    owners = list(range(len(headings)))
    for name in riders if values else ():
        copies = [i for i, h in enumerate(headings) if fold(h.text) == name and i not in values]
        for index, found in neighbours(copies, values, headings).items() if copies else ():
            owners[index] = found[0] if found else index
    return [owners.index(owner) for owner in owners]


def _under_groups(lower: list[str], upper: list[str], vocabulary: Vocabulary) -> list[str]:
    """A group's name stands over any column of its first block, and holds until the next."""
    headings = [read_heading(text, vocabulary) for text in lower]
    starts = block_starts(headings)
    names: dict[int, str] = {}
    for start, name in zip(starts, upper, strict=True):
        names[start] = names.get(start) or name
    counts = Counter(map(fold, lower))
    joined, group = [], ""
    for index, (own, above) in enumerate(zip(headings, upper, strict=True)):
        group = above or names[starts[index]] or group
        is_repeated = counts[fold(own.text)] > 1
        if not own.text and starts.count(starts[index]) > 1:
            joined.append("")
        elif not own.text or above == own.text:
            joined.append(above)
            group = ""
        elif own.role in COMPANIONS and own.role not in FLAGS and not (is_repeated or above):
            joined.append(own.text)  # one column of units or limits, for all the groups
        else:
            joined.append(_join(group, own, is_repeated, bool(above), vocabulary))
    return joined


def _join(
    group: str, own: Heading, is_repeated: bool, is_above: bool, vocabulary: Vocabulary
) -> str:
    if not fold(group) or own.role not in ("", "result", *COMPANIONS):
        return own.text
    name, unit = split_unit(group)
    suffix = f" ({own.unit or unit})" if own.unit or unit else ""
    both = f"{name} {own.name}{suffix}"
    if own.figure and not own.role:
        is_another = own.figure in _ANOTHER and _ANOTHER[own.figure].search(name)
        is_extreme = is_above and re.fullmatch(r"(?i)(?:daily )?(?:max|min|peak)\w*\.?", name)
        if (is_another and len(name.split()) < 3) or is_extreme:
            return both
        whole = vocabulary.figure(f"{name} {own.name}")
        if whole or not vocabulary.figures[own.figure].of_zone:
            return both if whole and (is_above or is_repeated) else own.text
    if read_heading(name, vocabulary).holds_values or (is_repeated and not own.role):
        return both
    return f"{own.name} at {name}{suffix}" if is_repeated else own.text
