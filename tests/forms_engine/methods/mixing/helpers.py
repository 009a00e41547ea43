from dataclasses import replace

from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import example
from tests.forms_engine.methods.studies import with_unit


def plant(name):
    return example(f"chemical-plant-{name}")


def enter(study, sheet, rows=None, **lines):
    """`_3` is line 3, None clears a line, and a tuple is the rest of an Entry."""
    old = study.entries.get(sheet, SheetEntries())
    merged = {**old.lines, **{key.lstrip("_"): _entry(raw) for key, raw in lines.items()}}
    new_rows = old.rows
    if rows is not None:
        new_rows = tuple({key: _entry(raw) for key, raw in row.items()} for row in rows)
    new = SheetEntries({key: entry for key, entry in merged.items() if entry}, new_rows)
    return replace(study, entries={**study.entries, sheet: new})


def _entry(raw):
    return None if raw is None else Entry(*raw) if isinstance(raw, tuple) else Entry(raw)


def with_zones(study, **changes):
    return with_unit(study, zones=tuple(replace(zone, **changes) for zone in study.unit.zones))


def curve(*pairs):
    return [{"time": time, "concentration": concentration} for time, concentration in pairs]


def sheet_keys(study):
    return [sheet.key for sheet in evaluate(study).sheets if "~" not in sheet.key]


def missing(result):
    return " | ".join(need.label for need in result.missing)
