"""The results, and all that a reviewer should know about how they were reached."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result import Fate, Figure, Result
from forms_engine.core.sheets.findings import LEVEL_WORDS, Finding
from forms_engine.core.values.notation import markup
from forms_engine.core.values.value import Value
from forms_engine.methods.departures.effects import Departure, Departures
from measures.units import pretty
from reports.pdf.sections import Section
from reports.pdf.tables import Cell, Table, figures, grid, number, text, words

_MOST_PLOTS, _MOST_COMPOUNDS_IN_DETAIL, _MOST_DAYS_ACROSS = 3, 3, 8
_MOST_PLACES_OF_A_NOTE = 3


def main_figures(result: Result) -> list[Figure]:
    """Without each compound's fbio, where they are many: the table of compounds has those."""
    of_compounds = {fate.fbio for fate in result.fates if fate.event is None}
    shown = result.shown_figures
    others = [figure for figure in shown if figure.value not in of_compounds]
    return others if others and len(of_compounds) > _MOST_COMPOUNDS_IN_DETAIL else shown


def figures_table(result: Result, shown: Sequence[Figure]) -> str:
    rows: list[Sequence[Cell]] = [
        [
            Cell(markup(figure.label)),
            text(result.shown(figure.value) or "no value", "n b"),
            text(pretty(figure.value.unit)),
        ]
        for figure in shown
    ]
    return Table([0, 150, 70], rows=rows).html()


def results_section(result: Result) -> Section:
    section = Section("Results")
    statements = "".join(f"<p>{markup(statement)}</p>" for statement in result.statements)
    section.add("", figures_table(result, main_figures(result)) + statements)
    overall = [fate for fate in result.fates if fate.event is None]
    shares = [
        *figures("Biodegraded, f<sub>bio</sub>", [result.shown(fate.fbio) for fate in overall]),
        *figures("To the air, f<sub>e</sub>", [fate.fe.shown() for fate in overall]),
        *figures("In the effluent", [fate.fr.shown() for fate in overall]),
        *figures("Load (g/s)", [fate.load.shown() if fate.load else "" for fate in overall]),
    ]
    compounds = words("Compound", [fate.compound.name for fate in overall])
    section.add("Where the mass goes", grid([compounds], shares))
    days = [fate for fate in result.fates if fate.event]
    if len(overall) <= _MOST_COMPOUNDS_IN_DETAIL:
        for fate in overall:
            own = [day for day in days if day.compound == fate.compound]
            section.add(f"{fate.compound.name}, event by event", _event_by_event(own))
    else:
        section.add("fbio, event by event", _daily_fbio(overall, days))
    plots = result.plots if len(result.plots) <= _MOST_PLOTS else result.plots[:1]
    for plot in plots:
        section.add(plot.title, plot_svg(plot), keep_together=True)
    if more := len(result.plots) - len(plots):
        section.add("", f"<p>Plots not printed: {more}. Their data are in Annex A.</p>")
    return section


def _event_by_event(days: Sequence[Fate]) -> str:
    columns = [
        *figures("f<sub>bio</sub>", [day.fbio.shown() for day in days]),
        *figures("f<sub>e</sub>", [day.fe.shown() for day in days]),
    ]
    for zone, kl in enumerate(zip_longest(*(day.kl for day in days)), 1):
        shown = [value.shown() if value else "" for value in kl]
        columns += figures(f"K<sub>L</sub>, zone {zone}<br>(m/s)", shown)
    return grid([words("Event", [day.event for day in days])], columns)


def _daily_fbio(overall: Sequence[Fate], days: Sequence[Fate]) -> str:
    fbio = {(day.compound.key, day.event): day.fbio.shown() for day in days}
    dates = dict.fromkeys(day.event for day in days)
    if len(dates) > _MOST_DAYS_ACROSS:
        return "<p>Annex A gives each compound's f<sub>bio</sub> in each event.</p>"
    columns = [
        column
        for date in dates
        for column in figures(str(date), [fbio.get((f.compound.key, date), "") for f in overall])
    ]
    return grid([words("Compound", [fate.compound.name for fate in overall])], columns)


def findings_section(result: Result, departures: Departures) -> Section:
    section = Section("Findings and departures")
    findings = Table([48, 0], rows=[_finding_row(group) for group in result.grouped_findings()])
    section.add(
        "Findings and their answers",
        findings.html() or "<p>There are no stops, warnings or notes.</p>",
    )
    section.add(
        "Missing inputs", Table([0], rows=[[text(need.label)] for need in result.missing]).html()
    )
    for title, found in departures.by_title():
        section.add(title, departures_table(found))
    if departures.together:
        section.add("All departures together", f"<p>{markup(departures.together.words)}</p>")
    section.add("Non-detects that bear on the result", _non_detects(result))
    return section


def _non_detects(result: Result) -> str:
    """By compound and site. The laboratory's tables show each one."""
    alike: dict[tuple[str, str], list[Value]] = {}
    for value in result.non_detects:
        what = re.split(r", \d{4}-\d\d-\d\d", value.label)[0]
        alike.setdefault((what, value.note.partition(";")[0]), []).append(value)
    table = Table(
        [0, 42, 100, 200], [text("Result"), text("Count", "n"), text("Counted as", "n"), text("")]
    )
    for (what, note), values in alike.items():
        known = sorted((v for v in values if v.known), key=lambda v: v.plain_in(values[0].unit))
        span = " to ".join(dict.fromkeys(v.shown_with_unit() for v in known[:1] + known[-1:]))
        table.rows.append([text(what), text(len(values), "n"), number(span), text(note)])
    return table.html()


def _finding_row(group: Sequence[Finding]) -> list[Cell]:
    first = group[0]
    places: dict[str, list[str]] = {}
    for finding in group:
        places.setdefault(finding.message, []).extend([finding.where] if finding.where else [])
    paragraphs = []
    for message, spots in places.items():
        if first.level == "note" and len(spots) > _MOST_PLACES_OF_A_NOTE:
            spots = [spots[0], f"and {len(spots) - 1} more"]
        paragraphs.append(
            f'<p>{markup(message)} <span class="f">{text("; ".join(spots)).markup}</span></p>'
        )
    if first.level == "warning":
        paragraphs.append(f"<p><b>Answer:</b> {text(first.answer or 'none yet').markup}</p>")
    return [text(LEVEL_WORDS[first.level], "b"), Cell("".join(paragraphs))]


def departures_table(departures: Sequence[Departure]) -> str:
    rows: list[Sequence[Cell]] = []
    for departure in departures:
        cases = "".join(
            f"<p>{markup(case.words)}. {text(case.reason).markup}</p>" for case in departure.cases
        )
        effect = departure.effect
        style = "b" if effect and effect.changes_verdict else ""
        rows.append([Cell(cases), Cell(markup(effect.words if effect else ""), style)])
    return Table([0, 220], [text("Departure"), text("Effect")], rows).html()
