"""Why a table gives no results and no log."""

import re

from readers.cells.table import Table, quoted
from readers.tables.columns import Layout
from readers.tables.header_rows import leading_rows

_TRACER = re.compile(
    r"(?i)\b(?:dye|tracer|rhodamine|rhod|rwt|fluorescein|fluorescence|uranine|rfu)\b"
)
_SONDE = re.compile(r"(?i)\b(?:spcond|cond|conductivity|conductance|lithium|bromide|chloride)\b")
_OF_ANY_INSTRUMENT = ("", "temperature", "oxygen", "note", "ph", "dissolved_solids", "hours")
_BY_HAND = (
    "To read it anyway, describe the layout: where the header is, and what each column holds."
)


def _is_logged_by_any_instrument(layout: Layout) -> bool:
    """A sonde or a batch test gives these too; only a plant gives a flow or a zone's figures."""
    return not (layout.is_by_hand or layout.is_weather or layout.names_subjects) and all(
        column.heading.rank >= 0
        and column.heading.figure in _OF_ANY_INSTRUMENT
        and not (column.heading.figure and column.heading.location.lower().startswith("zone"))
        for column in layout.values
    )


def _has_heading(layout: Layout, pattern: re.Pattern[str]) -> bool:
    return any(pattern.search(heading.text.replace("_", " ")) for heading in layout.headings)


def _has_compounds(layout: Layout) -> bool:
    return any(column.heading.analyte and not column.heading.is_guess for column in layout.values)


def is_tracer_log(layout: Layout) -> bool:
    is_logged = _has_heading(layout, _TRACER) and _is_logged_by_any_instrument(layout)
    return is_logged and not _has_compounds(layout)


def could_be_series(layout: Layout) -> bool:
    is_timed = "time" in layout.roles or any(
        "time" in heading.text.lower() for heading in layout.headings if heading.role == "date"
    )
    is_unplaced = layout.has_found_dates and not layout.names_locations
    is_unplaced = is_unplaced and not any("basin" in h.text.lower() for h in layout.headings)
    is_sonde = is_timed and _has_heading(layout, _SONDE) and "sample" not in layout.roles
    is_sonde = is_sonde and not _has_compounds(layout)
    return (is_unplaced or is_sonde) and _is_logged_by_any_instrument(layout)


def why_no_events(table: Table, layout: Layout | None) -> str:
    rows = leading_rows(table, 1)
    first = rows[0][1] if rows else []
    cells = [heading.text for heading in layout.headings] if layout else first
    seen = ", ".join(quoted(cell) for cell in [cell for cell in cells if cell][:12])
    where = f"{table.name}, row" if table.name else "Row"
    has = f"{where} {layout.header_row} has {seen}." if layout and layout.header_row else ""
    if first and first[0].startswith(("{", "[{")):
        return "This is a JSON file, and no table. Download the data as CSV or Excel."
    if layout and is_tracer_log(layout):
        return (
            "This is a tracer's curve, and no lab report or daily log. Import it on its own form, "
            "in an evaluation."
        )
    if layout and layout.is_weather and not layout.values:
        return (
            f"No column of this weather file is known as the average wind speed. {has} If one is, "
            "describe the layout. Otherwise download the file again with the wind."
        )
    if not layout:
        cause = f"no row near the top reads as a header. The file begins with {seen}."
    elif not layout.is_dated and any(c.heading.figure or c.heading.analyte for c in layout.values):
        cause = f"no column holds the dates. {has}"
    elif layout.is_dated or layout.names_subjects:
        cause = f"no heading is known as a result or a figure, such as Result or Flow (MGD). {has}"
    else:
        cause = f"the headings are not known. {has}"
    return f"No columns of results or operating figures were found: {cause} {_BY_HAND}"
