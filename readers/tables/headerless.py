"""Standard formats that are delivered without a header row, known by what their cells hold."""

import re
from collections.abc import Callable
from typing import NamedTuple

from readers.cells.dates import clock_seconds, is_date
from readers.cells.table import Row
from readers.cells.values import any_unit

Names = dict[int, str]
_RESULT_TYPES = ("TRG", "SUR", "IS", "SC", "TIC")


class Standard(NamedTuple):
    name: str
    headings: list[str]


def _all(rows: list[list[str]], index: int, test: Callable[[str], object]) -> bool:
    return all(index < len(row) and test(row[index]) for row in rows)


def _equis_results(rows: list[list[str]]) -> Names:
    """EQuIS formats differ in how many fields precede the CAS number and the limits."""
    at = next((i for i, cell in enumerate(rows[0]) if i >= 5 and cell.upper() in _RESULT_TYPES), 0)
    if not (
        at
        and _all(rows, at, lambda cell: cell.upper() in _RESULT_TYPES)
        and _all(rows, at + 1, lambda cell: cell.upper() in ("YES", "NO", "Y", "N"))
        and _all(rows, at + 2, lambda cell: cell.upper() in ("Y", "N", "TR", "<", ">"))
    ):
        return {}
    units = (
        index
        for index in range(at + 7, at + 12)
        if any("/" in cell and any_unit(cell) for row in rows for cell in row[index : index + 1])
    )
    if (unit := next(units, None)) is None:
        return {}
    around_type = (
        "cas_rn", "chemical_name", "result_value", "result_error_delta", "result_type_code",
        "reportable_result", "detect_flag", "lab_qualifiers",
    )  # fmt: skip
    around_unit = (
        "method_detection_limit", "reporting_detection_limit", "quantitation_limit",
        "result_unit", "detection_limit_unit",
    )  # fmt: skip
    names = {0: "sys_sample_code", 1: "lab_anl_method_name"}
    if unit == at + 10:
        names |= {at + 4: "validator_qualifiers", at + 5: "interpreted_qualifiers"}
    return names | dict(enumerate(around_type, at - 4)) | dict(enumerate(around_unit, unit - 3))


def _equis_samples(rows: list[list[str]]) -> Names:
    def is_source(cell: str) -> bool:
        return cell.lower() in ("field", "lab")

    def holds(index: int, test: Callable[[str], object]) -> bool:
        filled = [row[index] for row in rows if any(row[index : index + 1])]
        return bool(filled) and all(map(test, filled))

    # With a data provider in front, the date holds the time too.
    for start in (1, 0):
        if _all(rows, start + 4, is_source) and holds(start + 7, is_date):
            names = {start: "sys_sample_code", start + 3: "sample_type_code"}
            names |= {start + 7: "sample_date", 9: "sys_loc_code"}
            if not start and holds(8, lambda cell: clock_seconds(cell) is not None):
                names[8] = "sample_time"
            return names
    return {}


def _ghcn_station(rows: list[list[str]]) -> Names:
    forms = (r"[A-Z]{2}\w{9}", r"\d{8}", r"[A-Z]\w{3}", r"-?\d+")
    if all(_all(rows, index, re.compile(form).fullmatch) for index, form in enumerate(forms)):
        return {0: "STATION", 1: "DATE", 2: "ELEMENT", 3: "DATA_VALUE", 5: "Q_FLAG"}
    return {}


_FORMATS = (
    ("an EQuIS result file", _equis_results),
    ("an EQuIS sample file", _equis_samples),
    ("a GHCN-Daily station file", _ghcn_station),
)


def standard_header(rows: list[Row]) -> Standard | None:
    cells = [row for _, row in rows]
    for name, recognize in _FORMATS if cells else ():
        if names := recognize(cells):
            width = max(max(map(len, cells)), max(names) + 1)
            return Standard(name, [names.get(index, "") for index in range(width)])
    return None
