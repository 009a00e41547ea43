"""Finding the header of a table."""

from dataclasses import replace

from readers.cells.names import Vocabulary
from readers.cells.table import Row, Table, fold, quoted
from readers.parsed import SKIP, Choices, Interview
from readers.tables.assigning import assign_columns
from readers.tables.columns import Layout
from readers.tables.header_rows import Header, could_be_header, header_candidates, leading_rows
from readers.tables.headerless import standard_header
from readers.tables.headings import Heading, read_heading, split_unit
from readers.tables.roles import ROLES
from readers.tables.weather import recognize_weather

HEADER_SEARCH_ROWS = 60
AUTOMATIC = "automatic"
_ASSIGNABLE = (
    "date", "time", "location", "sample", "sample_type", "analyte", "cas", "result", "unit",
    "qualifier", "detected", "not_detected", "status", "mdl", "reporting_limit", "method", "run",
    "replicate",
)  # fmt: skip


def column_choices(vocabulary: Vocabulary) -> Choices:
    """A column is reassigned by giving it a heading that is understood."""
    labels = [ROLES[role][0] for role in _ASSIGNABLE]
    labels += [figure.label for figure in vocabulary.figures.values() if figure.of_unit]
    labels += [f"Inlet {number} flow" for number, _ in enumerate(vocabulary.inlet_names, 2)]
    labels += [
        f"Zone {number} {figure.label.lower()}"
        for number in range(1, len(vocabulary.zone_names) + 1)
        for figure in vocabulary.figures.values()
        if figure.of_zone
    ]
    return [
        (AUTOMATIC, "As its heading says"),
        (SKIP, "Not used"),
        *zip(labels, labels, strict=True),
    ]


def find_layout(
    table: Table, vocabulary: Vocabulary, interview: Interview, within: range | None = None
) -> Layout | None:
    """`within` holds the numbers of the rows where the header is known to be."""
    rows = leading_rows(table, HEADER_SEARCH_ROWS + 40)
    if not within and (standard := standard_header(rows)):
        header = Header(0, 0, standard.headings, [""] * len(standard.headings))
        layout = Layout(table, 0, 0, [], _headings(header, vocabulary, interview))
        layout.notes.append(f"It has no header row, and is read as {standard.name}.")
        for heading in layout.headings:
            heading.role = heading.role if heading.text else SKIP
    elif best := _best_header(table, rows, vocabulary, interview, within):
        layout = best
    else:
        return None
    layout.top = [row for row in rows if row[0] <= layout.last_header_row]
    for index, heading in enumerate(layout.headings):
        if not heading.text and (answer := interview.answers.get(layout.key(index))):
            layout.headings[index] = assigned("", answer, vocabulary)
    recognize_weather(layout, vocabulary, interview)
    assign_columns(layout, vocabulary, [cells for _, cells in rows[len(layout.top) :]])
    choices = column_choices(vocabulary)
    for heading in layout.headings:
        if key := fold(heading.text):
            text = f"What does the column {quoted(heading.text)} hold?"
            interview.ask(f"column:{key}", heading.text, text, choices, AUTOMATIC)
    return layout


def _best_header(
    table: Table,
    rows: list[Row],
    vocabulary: Vocabulary,
    interview: Interview,
    within: range | None,
) -> Layout | None:
    best, best_score = None, (0, 0)
    for at, (number, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if (within and number not in within) or not could_be_header(cells):
            continue
        for header in header_candidates(rows, at, vocabulary):
            headings = _headings(header, vocabulary, interview)
            # With nothing recognized, the widest row of words is offered for assigning columns.
            known = _score(headings)
            score = (known, 0 if known else sum(map(bool, cells)) - 1)
            if score > best_score:
                best = Layout(table, number, header.last_row, cells, headings, header.first_row)
                best_score = score
    if best:  # cells to the right of the last heading can still hold flags
        width = len(best.headings) if table.separator else max(len(cells) for _, cells in rows)
        best.headings += [Heading("") for _ in range(width - len(best.headings))]
    return best


def _headings(header: Header, vocabulary: Vocabulary, interview: Interview) -> list[Heading]:
    headings = []
    for text, unit in zip(header.texts, header.units, strict=True):
        answer = interview.answers.get(f"column:{fold(text)}", AUTOMATIC)
        is_automatic = answer == AUTOMATIC
        heading = (
            read_heading(text, vocabulary) if is_automatic else assigned(text, answer, vocabulary)
        )
        heading.unit = heading.unit or unit
        headings.append(heading)
    return headings


def assigned(text: str, answer: str, vocabulary: Vocabulary) -> Heading:
    if answer == SKIP:
        return Heading(text, role=SKIP)
    return replace(read_heading(answer, vocabulary), text=text, rank=-1, unit=split_unit(text)[1])


def _score(headings: list[Heading]) -> int:
    roles = {heading.role for heading in headings} - {"", SKIP}
    values = {(h.figure, h.analyte, h.location) for h in headings if h.holds_values}
    if not roles & {"date", "location", "sample", "analyte", "cas", "result"} and len(values) < 2:
        return int(any(heading.figure and heading.figure != "note" for heading in headings))
    # Locations with nothing measured there are rather the group names over a header.
    places = 0 if roles & {"analyte", "cas"} else sum(not any(value[:2]) for value in values)
    return 2 * (len(roles) + len(values)) - places + any(h.analyte and h.location for h in headings)
