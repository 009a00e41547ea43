"""What an evaluation opens on: its answer, and then what still needs attention."""

from collections import defaultdict
from functools import partial
from typing import Any

from forms_engine.core.results.compound_rows import compound_rows
from forms_engine.core.results.result import Figure, Result
from forms_engine.core.sheets.findings import Need
from forms_engine.methods.departures.effects import departures_of
from forms_engine.pages.diagrams import basin, mass_bar
from forms_engine.pages.findings import shown
from forms_engine.pages.form import drawn
from forms_engine.pages.tasks import about_another, tasks
from forms_engine.pages.viewing import Viewing

_MOST_NEEDS = 200
_FIRST_NEEDS = 10
_MOST_DAYS = 100


def leading_figure(result: Result) -> Figure | None:
    """The one figure that stands for the evaluation, under the procedure's own name for it."""
    if (fbio := result.fbio) is None:
        return result.figures[0] if result.figures else None
    named = (figure for figure in result.figures if figure.value.root() is fbio.root())
    return next(named, Figure("fbio", fbio))


def overview_context(viewing: Viewing, compound: str = "") -> dict[str, Any]:
    """The zones, days and plots are those of one compound: this one, or else the first."""
    result = viewing.result
    overall = [fate for fate in result.fates if fate.event is None]
    chosen = result.fate(compound) or next(iter(overall), None)
    key = chosen.compound.key if chosen else ""
    days = [fate for fate in result.fates if fate.event and fate.compound.key == key]
    rows = compound_rows(result)
    tabled = {row.fate.fbio for row in rows}
    plots = [plot for plot in result.plots if plot.compound in ("", key)]
    groups = [shown(viewing, group) for group in result.grouped_findings()]
    leading = leading_figure(result)
    missing = [(need, viewing.spot_url(need)) for need in result.missing[:_MOST_NEEDS]]
    return {
        "viewing": viewing,
        "result": result,
        "leading": leading,
        "figures": [f for f in result.shown_figures if f != leading and f.value not in tabled],
        "compound_rows": [(row, mass_bar(row.fate)) for row in rows],
        "chosen": chosen,
        "chosen_bar": chosen and mass_bar(chosen),
        "basin": basin(viewing, chosen),
        "days": days[:_MOST_DAYS],
        "day_count": len(days),
        "plots": drawn(plots or _only_plots(viewing, key)),
        "barring": [group for group in groups if group.first.level in ("error", "stop")],
        "warnings": [group for group in groups if group.first.level == "warning"],
        "notes": [group for group in groups if group.first.level == "note"],
        "missing": missing,
        "first_missing": _by_place(missing[:_FIRST_NEEDS]),
        "more_missing": _by_place(missing[_FIRST_NEEDS:]),
        # The template calls one or the other: effects are too slow for a page that follows typing.
        "departures": partial(departures_of, viewing.study, result, effects=False),
        "departures_with_effects": partial(
            departures_of, viewing.study, result, reuse=viewing.editable
        ),
        "tasks": tasks(viewing, key),
    }


def _by_place(missing: list[tuple[Need, str]]) -> list[tuple[str, list[tuple[str, str]]]]:
    """Under the name of their form, which each of them then need not repeat."""
    places: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for need, url in missing:
        sheet, value, label = need.sheet, need.value, need.label
        if sheet is None or need.place:
            is_record = need.place and not need.place.startswith("evaluation")
            places["In the plant's record" if is_record else "This evaluation"].append((label, url))
            continue
        if value is not None and value.line is not None and value.sheet is sheet:
            number = f"Line {value.line.key}: " if value.line.key[0].isdigit() else ""
            label = (f"{sheet.row_label(value.row)}: " if value.row else number) + value.label
        places[sheet.scope.qualify(sheet.heading)].append((label, url))
    return list(places.items())


def _only_plots(viewing: Viewing, compound: str) -> list[Any]:
    """A procedure without plots of its own shows those of its forms, while they are few."""
    plotted = [
        sheet
        for sheet in viewing.result.sheets
        if sheet.form.plots and not about_another(sheet, compound)
    ]
    return [plot for sheet in plotted for plot in sheet.plots()] if len(plotted) <= 4 else []
