"""Sound variants of a study file: the same plant on other days, with other laboratory errors.

Each spread is the standard deviation of a logarithm, so a third of the draws lie further out.
"""

from math import hypot, log, prod, sqrt
from statistics import median, stdev

from measures.units import Quantity
from tests.forms_engine.methods.checks.slips.planting import cells

FLOW, STRENGTH = 0.15, 0.20  # together, a day's load swings by a quarter
RESULT = 0.10
WIND = 0.25
# Lines of forms that hold what was set, or the worst of many readings, and not one result.
_NOT_RESULTS = {"LOQ", "baseline", "oxygen", "substrate"}


def scattered(document, result, random):
    """The edits that make one variant."""

    def spread(width):
        return random.lognormvariate(0, width)

    days = [event["date"] for event in document.get("events", ())]
    lacking = sqrt(max(0, 1 - (_own_swing(document) / hypot(FLOW, STRENGTH)) ** 2))
    flow, strength = ({day: spread(lacking * width) for day in days} for width in (FLOW, STRENGTH))
    traced = any("tracer" in key for key in document.get("entries", ()))
    edits = []
    for cell in cells(document, result):
        part, field = cell.path[0], cell.path[-1]
        day = days[cell.path[1]] if part == "events" else None
        if day and field == "value":
            edits += _as_reported(document, cell, cell.number * strength[day] * spread(RESULT))
        elif day and traced and field in ("flow", "recycle_flow"):
            continue  # the curve's times and height belong to this flow
        elif day and field == "flow":
            edits += cell.edits(cell.number * flow[day])
        elif day and field in ("recycle_flow", "wind"):
            edits += cell.edits(cell.number * spread(WIND if field == "wind" else FLOW))
        elif field in ("biomass", "production") or "streams" in cell.path or _is_result(cell):
            # A biorate that is measured on a day follows that day's load.
            load = prod(flow[d] * strength[d] for d in days if cell.is_entry and d in cell.path[1])
            edits += cell.edits(cell.number * load * spread(RESULT))
    return edits


def _own_swing(document):
    """How far the example's loads swing already. Only the rest of a quarter is added to it."""
    loads = {}
    for event in document.get("events", ()):
        for s in event.get("samples", ()):
            if s["location"] == "inlet" and "value" in s and "flow" in event:
                flow, level = Quantity.parse(event["flow"]), Quantity.parse(s["value"])
                load = log(flow.to("m3/s") * level.to("mg/L"))
                loads.setdefault(s["compound"], []).append(load)
    return median([stdev(days) for days in loads.values() if len(days) > 1] or [0])


def choices(result):
    """The preparer picks the zones from the pairs closest to this curve, and not to another."""
    for sheet in result.sheets:
        if sheet.key == "mz-zones-peak":
            for line in ("zones", "ratio"):
                yield ("entries", sheet.key, "lines", line, "value"), sheet[f"{line}_1"].number


def _as_reported(document, cell, number):
    """A laboratory reports a result under its detection limit as a non-detect."""
    _, day, _, index, _ = cell.path
    limit = document["events"][day]["samples"][index].get("mdl")
    if limit and number < Quantity.parse(limit).to(cell.unit):
        return [(cell.path, None), ((*cell.path[:-1], "detected"), False)]
    return cell.edits(number)


def _is_result(cell):
    measured = cell.kind in ("concentration", "biorate")
    return cell.is_entry and measured and cell.path[-1] not in _NOT_RESULTS
