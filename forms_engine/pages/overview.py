"""What an evaluation opens on: its answer, and then what still needs attention."""

from collections import defaultdict
from typing import Any

from forms_engine.core.result import Fate, Figure, Result
from forms_engine.pages.diagrams import basin, mass_bar
from forms_engine.pages.findings import shown
from forms_engine.pages.form import drawn
from forms_engine.pages.tasks import tasks
from forms_engine.pages.viewing import Viewing

_MOST_NEEDS = 200
_MOST_DAYS = 100


def leading_figure(result: Result) -> Figure | None:
    """The one figure that stands for the evaluation, under the procedure's own name for it."""
    if (fbio := result.fbio) is None:
        return result.figures[0] if result.figures else None
    named = (figure for figure in result.figures if figure.value.root() is fbio.root())
    return next(named, Figure("fbio", fbio))


def overview_context(viewing: Viewing) -> dict[str, Any]:
    result = viewing.result
    overall = [fate for fate in result.fates if fate.event is None]
    days: dict[str, list[Fate]] = defaultdict(list)
    for fate in result.fates:
        if fate.event is not None:
            days[fate.compound.name].append(fate)
    groups = [shown(viewing, group) for group in result.grouped_findings()]
    leading = leading_figure(result)
    return {
        "viewing": viewing,
        "result": result,
        "leading": leading,
        "figures": [figure for figure in result.figures if figure is not leading],
        "basin": basin(viewing, overall[0] if overall else None),
        "basin_fate": overall[0]
        if overall and (overall[0].kl or overall[0].concentrations)
        else None,
        "fates": [(fate, mass_bar(fate)) for fate in overall],
        "days": [
            {
                "compound": name,
                "fates": fates[:_MOST_DAYS],
                "count": len(fates),
                "zones": range(1, len(fates[0].kl) + 1),
            }
            for name, fates in days.items()
        ],
        "plots": drawn(result.plots or _only_plots(viewing)),
        "barring": [group for group in groups if group.first.level in ("error", "stop")],
        "warnings": [group for group in groups if group.first.level == "warning"],
        "notes": [group for group in groups if group.first.level == "note"],
        "missing": [(need, viewing.spot_url(need)) for need in result.missing[:_MOST_NEEDS]],
        "departures": [
            (title, values)
            for title, values in (
                ("Overrides", result.overrides),
                ("Offered or solved values that were replaced", result.changed_defaults),
                ("Points left out of fits", result.left_out),
            )
            if values
        ],
        "tasks": tasks(viewing),
    }


def _only_plots(viewing: Viewing) -> list[Any]:
    """A procedure without plots of its own shows those of its forms, while they are few."""
    plotted = [sheet for sheet in viewing.result.sheets if sheet.form.plots]
    return [plot for sheet in plotted for plot in sheet.plots()] if len(plotted) <= 4 else []
