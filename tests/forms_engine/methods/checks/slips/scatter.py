"""Sound variants of a study file: the same plant on other days, with other laboratory errors.

Each spread is the standard deviation of a logarithm, so a third of the draws lie further out.
"""

from math import prod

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
    flow, strength = ({day: spread(width) for day in days} for width in (FLOW, STRENGTH))
    edits = []
    for cell in cells(document, result):
        part, field = cell.path[0], cell.path[-1]
        day = days[cell.path[1]] if part == "events" else None
        if day and field == "value":
            edits += _as_reported(document, cell, cell.number * strength[day] * spread(RESULT))
        elif day and field == "flow":
            edits += cell.edits(cell.number * flow[day])
        elif day and field in ("recycle_flow", "wind"):
            edits += cell.edits(cell.number * spread(WIND if field == "wind" else FLOW))
        elif field in ("biomass", "production") or "streams" in cell.path or _is_result(cell):
            # A biorate that is measured on a day follows that day's load.
            load = prod(flow[d] * strength[d] for d in days if cell.is_entry and d in cell.path[1])
            edits += cell.edits(cell.number * load * spread(RESULT))
    return edits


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
