"""The columns of a series that say something of its readings: qualifiers, a status, the site."""

import re

from measures.units import find_unit
from readers.cells.gaps import is_status_word
from readers.cells.table import column_letters, fold, quoted, spaced, words
from readers.cells.values import is_non_detect_code
from readers.parsed import SKIP, Interview, Waiting
from readers.series.layout import TIME_HEADING, Layout
from readers.tables.roles import find_role

_ALL = "*"
_MOST_SITES = 20


def _ask(interview: Interview, key: str, text: str, choices: list[tuple[str, str]]) -> str:
    if answer := interview.ask(key, "Columns", text, choices):
        return answer
    raise Waiting


def keep_one_site(layout: Layout, interview: Interview) -> None:
    """Readings from several places would otherwise make one curve."""
    roles = [find_role(heading.text)[0] for heading in layout.headings]
    if "location" not in roles:
        return
    index = roles.index("location")
    sites = [site for site in dict.fromkeys(layout.cells(index)) if site]
    if 1 < len(sites) <= min(_MOST_SITES, len(layout.rows) / 2):
        text = f"{quoted(layout.headings[index].text)} names several places. Which is to be read?"
        choices = [*zip(sites, sites, strict=True), (_ALL, "All rows, as one series")]
        if (site := _ask(interview, "site", text, choices)) != _ALL:
            layout.skip(0, f"Only the rows of {quoted(site)} are read.")
            layout.rows = [row for row in layout.rows if row[1][index] == site]


def is_bad(cell: str) -> bool:
    return len(cell) > 2 and (is_status_word(cell) or fold(cell).startswith("bad"))


def _last_role(text: str) -> str:
    return find_role(text)[0] or find_role(spaced(text).rpartition(" ")[2])[0]


def holds_flags(layout: Layout, index: int) -> bool:
    heading, cells = layout.headings[index], layout.sample(index)
    has_numbers = sum(cell[0].isdigit() for cell in cells) >= max(len(cells) / 2, 1)
    if not index or has_numbers:
        return False
    if _last_role(heading.text) in ("qualifier", "status"):
        return True
    # A column of nothing but ND is a compound's.
    marks = set(layout.cells(index))
    is_sparse = not heading.unit and "" in marks and not any(re.search(r"\d", m) for m in marks)
    return is_sparse and any(map(is_non_detect_code, marks))


def flags_by_column(
    layout: Layout, flags: list[int], numbers: list[int], interview: Interview
) -> dict[int, list[int]]:
    """For each column of numbers, the columns that flag it."""
    found: dict[int, list[int]] = {index: [] for index in numbers}
    measured = [index for index in numbers if not _is_aside(layout, index)] or numbers
    for flag in flags if measured else ():
        marks = [m for m in dict.fromkeys(layout.cells(flag)) if is_non_detect_code(m) or is_bad(m)]
        if marks:
            owners = _owners(layout, flag, flags, measured, marks)
            for owner in owners or _ask_owner(layout, flag, numbers, marks[0], interview):
                found[owner].append(flag)
    return found


def _is_aside(layout: Layout, index: int) -> bool:
    heading = layout.headings[index]
    is_time = TIME_HEADING.search(spaced(heading.text)) or find_unit(heading.unit, "time")
    return bool(is_time or not index or find_unit(heading.unit, "temperature"))


def _owners(
    layout: Layout, flag: int, flags: list[int], measured: list[int], marks: list[str]
) -> list[int]:
    """None where the file leaves it open."""
    text = layout.headings[flag].text
    name = set(words(text)[:-1]) if _last_role(text) and not find_role(text)[0] else set()
    if name:
        named = [index for index in measured if name <= set(words(layout.headings[index].text))]
        return named if len(named) == 1 else []
    if len(measured) == 1:
        return measured
    for step in (1, -1):
        if [index + step for index in measured] == flags:
            return [flag - step]
    if all(map(is_bad, marks)):
        return measured if len(flags) == 1 else []
    follows = find_role(text)[0] == "qualifier" and flag - 1 in measured and "<" not in marks
    return [flag - 1] if follows and flags[0] > measured[0] else []


def _ask_owner(
    layout: Layout, flag: int, numbers: list[int], mark: str, interview: Interview
) -> list[int]:
    by_letter = {column_letters(index): index for index in numbers}
    choices = [(letter, layout.headings[index].text) for letter, index in by_letter.items()]
    text = f"{quoted(layout.headings[flag].text)} has {quoted(mark)}. Which column is that about?"
    key = f"flags:{fold(column_letters(flag))}"
    answer = _ask(interview, key, text, [*choices, (SKIP, "None of them")])
    return [] if answer == SKIP else [by_letter[answer]]
