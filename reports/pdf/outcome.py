"""The results, and all that a reviewer should know about how they were reached."""

from collections.abc import Sequence
from itertools import zip_longest

from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.values.notation import markup
from forms_engine.methods.departures.effects import Departure, Departures
from measures.units import pretty
from reports.pdf.sections import Section
from reports.pdf.tables import Cell, Table, matrix, number, text

_LEVEL_WORDS = {"error": "Refused", "stop": "Stop", "warning": "Warning", "note": "Note"}
_MOST_PLACES_OF_A_NOTE = 3


def figures_table(result: Result, most: int | None = None) -> str:
    rows: list[Sequence[Cell]] = [
        [
            Cell(markup(figure.label)),
            text(result.shown(figure.value) or "no value", "n b"),
            text(pretty(figure.value.unit)),
        ]
        for figure in result.figures[:most]
    ]
    return Table([0, 150, 70], rows=rows).html()


def results_section(result: Result, on_first_page: int) -> Section:
    section = Section("Results")
    if len(result.figures) > on_first_page:
        section.add("All figures", figures_table(result))
    overall = [fate for fate in result.fates if fate.event is None]
    shares = [
        ("Biodegraded, f<sub>bio</sub>", [result.shown(fate.fbio) for fate in overall]),
        ("To the air, f<sub>e</sub>", [fate.fe.shown() for fate in overall]),
        ("In the effluent", [fate.fr.shown() for fate in overall]),
        ("Load (g/s)", [fate.load.shown() if fate.load else "" for fate in overall]),
    ]
    section.add(
        "Where the mass goes", matrix("Compound", [f.compound.name for f in overall], shares, 150)
    )
    for fate in overall:
        days = [day for day in result.fates if day.event and day.compound == fate.compound]
        columns = [
            ("f<sub>bio</sub>", [day.fbio.shown() for day in days]),
            ("f<sub>e</sub>", [day.fe.shown() for day in days]),
        ]
        for zone, kl in enumerate(zip_longest(*(day.kl for day in days)), 1):
            columns.append(
                (
                    f"K<sub>L</sub>, zone {zone}<br>(m/s)",
                    [value.shown() if value else "" for value in kl],
                )
            )
        section.add(
            f"{fate.compound.name}, event by event",
            matrix("Event", [str(day.event) for day in days], columns),
        )
    for plot in result.plots:
        section.add(plot.title, plot_svg(plot), keep_together=True)
    return section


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
    non_detects: list[Sequence[Cell]] = [
        [text(v.label), number(v.shown_with_unit()), text(v.note, "f")] for v in result.non_detects
    ]
    head = [text("Result"), text("Counted as", "n"), text("Record")]
    section.add(
        "Non-detects that bear on the result", Table([215, 62, 0], head, non_detects).html()
    )
    return section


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
    return [text(_LEVEL_WORDS[first.level], "b"), Cell("".join(paragraphs))]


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
