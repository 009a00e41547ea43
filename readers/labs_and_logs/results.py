"""Putting a result together from its cell, flags and limits."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from measures.numbers import settle
from measures.units import Quantity
from readers.cells.gaps import is_missing_code
from readers.cells.table import fold, quoted
from readers.cells.values import Value, is_empty, is_non_detect_code, parse_value
from readers.labs_and_logs.quality import yes_or_no
from readers.parsed import BadColumn, SetAside, Unreadable

LIMIT_ROLES = ("mdl", "reporting_limit", "limit_a", "limit_b")
_ABSENCE_ROLES = frozenset(("condition", "detected", "not_detected"))
_ABOVE_RANGE = re.compile(r"(?i)(?:^|[ ,;])(?:[>≥]|gt\b|greater than)")


class Outcome(NamedTuple):
    value: float | None
    detected: bool
    qualifier: str
    mdl: Quantity | None
    reporting_limit: Quantity | None
    note: str


def is_flagged_absent(row: Mapping[str, str], qualifier: str) -> bool:
    """Whether the row's flags say that the compound was not detected."""
    if not qualifier and _ABSENCE_ROLES.isdisjoint(row):
        return False
    condition = fold(row.get("condition", ""))
    if "above" in condition or _ABOVE_RANGE.search(qualifier):
        raise Unreadable("The result is above the laboratory's range, and gives no value.")
    if condition in ("notreported", "systematiccontamination"):
        raise SetAside(f"The detection condition is {quoted(row['condition'])}.")
    absent = bool(qualifier) and is_non_detect_code(qualifier)
    if any(word in condition for word in ("notdetect", "nondetect", "below", "notpresent")):
        absent = True
    if (flag := row.get("not_detected", "")) and not is_empty(flag):
        absent = absent or is_non_detect_code(flag) or yes_or_no(flag)
    if (flag := row.get("detected", "")) and not is_empty(flag):
        if not flag.startswith("<") and yes_or_no(flag):
            if absent:
                raise Unreadable("The row is flagged both as detected and as not detected.")
        else:
            absent = True
    return absent


def read_limits(
    row: Mapping[str, str], mark: str | None, unit_of: Callable[[str, str], str]
) -> dict[str, Quantity]:
    """`unit_of(role, written)` settles a limit's unit from what is written beside it."""
    limits: dict[str, Quantity] = {}
    for role in LIMIT_ROLES:
        if not (text := row.get(role)):
            continue
        try:
            limit = parse_value(text, mark)
        except Unreadable as error:
            raise BadColumn(role, str(error)) from None
        if not limit or not limit.number or limit.number == -88 or is_missing_code(limit.number):
            continue  # some systems write these for a limit that they do not have
        if limit.number < 0:
            raise BadColumn(role, f"The limit {quoted(text)} is negative.")
        name = role
        if role.startswith("limit_"):
            kind = fold(row.get(f"{role}_type", ""))
            if "upper" in kind:
                continue
            name = (
                "mdl"
                if re.search("^(?:mdl|dl|lod|edl)$|^(?!.*report).*detection", kind)
                else "reporting_limit"
            )
        written = limit.unit or row.get(f"{role}_unit") or row.get("limit_unit", "")
        limits.setdefault(name, Quantity(limit.number, unit_of(role, written)))
    return limits


def conclude(
    value: Value,
    absent: bool,
    qualifier: str,
    unit: str,
    limits: dict[str, Quantity],
    is_confirmed: bool,
) -> Outcome:
    """`absent` and `is_confirmed` are what the row's flags say, against and for a detection."""
    number, note = value.number, ""
    if number is not None and number < 0 and not absent:
        raise Unreadable("A concentration cannot be negative.")
    detected = value.detected and not absent
    if detected and number == 0 and not is_confirmed:
        detected, note = False, "A result of 0 is read as a non-detect."
    if detected:
        return Outcome(
            number, True, qualifier, limits.get("mdl"), limits.get("reporting_limit"), ""
        )
    if number and number > 0:
        note = _keep_stated_limit(Quantity(number, unit), limits, is_explicit=not value.detected)
    if not limits:
        note = f"{note} This non-detect has no limit: enter one on the event before using it."
    return Outcome(
        None, False, qualifier, limits.get("mdl"), limits.get("reporting_limit"), note.strip()
    )


def _keep_stated_limit(stated: Quantity, limits: dict[str, Quantity], is_explicit: bool) -> str:
    """The 0.5 of `<0.5` is kept as a limit, unless it repeats one that the row gives."""

    sizes = {
        name: settle(limit.number if limit.unit == stated.unit else limit.to(stated.unit))
        for name, limit in limits.items()
        if limit.unit == stated.unit or _convertible(limit, stated)
    }
    if stated.number in sizes.values() or not sizes:
        return ""
    if stated.number < min(sizes.values()) and not is_explicit:
        return ""  # an instrument's raw reading under the limit
    if "reporting_limit" not in sizes and stated.number > sizes["mdl"]:
        limits["reporting_limit"] = stated
        return ""
    limits[
        "mdl" if stated.number < sizes.get("reporting_limit", float("inf")) else "reporting_limit"
    ] = stated
    return (
        f"The non-detect states {stated.shown()}, unlike the row's limits. It is kept as a limit."
    )


def _convertible(limit: Quantity, stated: Quantity) -> bool:
    try:
        limit.to(stated.unit)
    except ValueError:
        return False
    return True
