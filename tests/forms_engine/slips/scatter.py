"""Sound variants of a study file: the same plant on other days, with other laboratory errors.

Each spread is the standard deviation of a logarithm, so a third of the draws lie further out.
"""

from collections import defaultdict

from tests.forms_engine.slips.planting import cells

FLOW, STRENGTH = 0.15, 0.20  # together, a day's load swings by a quarter
RESULT = 0.10
WIND = 0.25
# Lines of forms that hold what was set, or the worst of many readings, and not one result.
_NOT_RESULTS = {"LOQ", "baseline", "oxygen", "substrate"}


def scattered(document, result, random):
    """The edits that make one variant."""

    def spread(width):
        return random.lognormvariate(0, width)

    strength = defaultdict(lambda: spread(STRENGTH))
    edits = []
    for cell in cells(document, result):
        part, field = cell.path[0], cell.path[-1]
        if part == "events" and field == "value":
            factor = strength[cell.path[1]] * spread(RESULT)
        elif part == "events" and field in ("flow", "recycle_flow", "wind"):
            factor = spread(WIND if field == "wind" else FLOW)
        elif field in ("biomass", "production") or "streams" in cell.path or _is_result(cell):
            factor = spread(RESULT)
        else:
            continue
        edits += cell.edits(cell.number * factor)
    return edits


def _is_result(cell):
    measured = cell.kind in ("concentration", "biorate")
    return cell.is_entry and measured and cell.path[-1] not in _NOT_RESULTS
