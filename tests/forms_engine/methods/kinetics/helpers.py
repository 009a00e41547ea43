from dataclasses import replace

from forms_engine.core.study.inputs import Determination, Entry, Limit, SheetEntries
from measures.units import Quantity
from tests.forms_engine.helpers import example
from tests.forms_engine.methods.studies import with_unit

METHANOL, BENZENE, TOLUENE = "67-56-1", "71-43-2", "108-88-3"
GPM = 0.003785411784 / 60
q = Quantity.parse


def plant(name, **changes):
    return replace(example(f"chemical-plant-{name}"), **changes)


def entering(study, key, lines=None, rows=None):
    """The study with these entries on one sheet; None clears a line."""
    before = study.entries.get(key) or SheetEntries()
    merged = {**before.lines, **{k: v if v is None else Entry(v) for k, v in (lines or {}).items()}}
    typed = (
        before.rows if rows is None else tuple({k: Entry(v) for k, v in r.items()} for r in rows)
    )
    sheet = SheetEntries({k: v for k, v in merged.items() if v is not None}, typed)
    return replace(study, entries={**study.entries, key: sheet})


def with_mixing(study, mixed, enhanced=False):
    found = Determination("mixing", {"thoroughly_mixed": mixed, "enhanced": enhanced})
    return with_unit(study, determinations=() if mixed is None else (found,))


def under(study, option):
    return replace(study, facility=replace(study.facility, limit=Limit(option)))


def without_samples(study, *locations):
    events = (
        replace(e, samples=tuple(s for s in e.samples if s.location not in locations))
        for e in study.events
    )
    return replace(study, events=tuple(events))


def sampled(event, location, compound=METHANOL):
    found = (s for s in event.samples if (s.location, s.compound) == (location, compound))
    return next(found).value.to("mg/L")


def numbers(sheet, *keys):
    return [sheet[key].number for key in keys]


def column(sheet, key):
    return [cell.number for cell in sheet.column(key)]


def message(holder, code):
    return next(finding.message for finding in holder.findings if finding.code == code)


def labels(plot):
    return [series.label for series in plot.series if series.points]
