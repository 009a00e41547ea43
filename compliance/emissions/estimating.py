"""From the records to the engine's estimate, and from that to a table."""

import datetime
import json
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from compliance.monitoring.records import monitoring_of
from compliance.trend import signed_results
from facilities.importing.exporting import Tab
from facilities.models import TreatmentUnit
from forms_engine import record_findings
from forms_engine.core.study.file import load_study
from forms_engine.methods.emissions.inventory import METHOD, Inventory, Split, estimate, splits_of
from forms_engine.methods.monitoring.timeline import Timeline
from measures.numbers import show
from measures.units import convert, pretty
from reports.models import Contents, Submission

_HEADER = (
    "Estimate", "Compound", "CAS number", "First day", "Last day", "Days", "To the air (lb)",
    "To the effluent (lb)", "Governing test", "Wastewater (Mgal)", "Inlet (mg/L)", "fe",
    "Fraction in the effluent", "Remark",
)  # fmt: skip


def signed_tests(unit: TreatmentUnit) -> list[Submission]:
    """Those that stand, in the order of signing."""
    results = signed_results(unit.determinations.filter(retracted=False))
    keys = [each.submission.pk for each in results if each.submission and not each.unsafe_day]
    found = Submission.objects.filter(pk__in=keys).defer("statement", "note").order_by("pk")
    return [each for each in found if each.stands]


def inventory_of(
    unit: TreatmentUnit, year: int, tests: list[Submission]
) -> tuple[Inventory, list[str]]:
    """With the warnings that must go wherever its pounds go."""
    first, last = datetime.date(year, 1, 1), datetime.date(year, 12, 31)
    timeline = Timeline(monitoring_of(unit, first, last), first, last, unit.facility.today())
    begun = (each for each in tests if each.first_date and each.first_date <= last)
    inventory = estimate(timeline, (s for each in begun for s in _splits(each, each.pdf_sha256)))
    warnings = [*_of_the_log(unit, timeline), *_of_the_tests(inventory, timeline, tests)]
    if timeline.last < last:
        warnings.append(f"The year is not over. These are the pounds until {timeline.last}.")
    return inventory, warnings if inventory.totals else []


def _of_the_log(unit: TreatmentUnit, timeline: Timeline) -> Iterator[str]:
    flow = tuple(each for each in timeline.monitoring.parameters if each.key == "flow")
    for finding in record_findings.of_log(unit, replace(timeline.monitoring, parameters=flow)):
        if any(place.endswith(("/flow", "/hours")) for place in finding.all_places):
            yield finding.message


def _of_the_tests(
    inventory: Inventory, timeline: Timeline, tests: list[Submission]
) -> Iterator[str]:
    spells = {s.split.reference: s for total in inventory.totals for s in total.spells}
    for test in tests:
        if (spell := spells.get(str(test))) is None:
            continue
        if spell.is_unlike_its_test:
            unit = timeline.parameters["flow"].unit
            logged, tested = (
                f"{show(convert(flow or 0, 'm3/hr', unit), 3)} {pretty(unit)}"
                for flow in (spell.flow, spell.split.flow)
            )
            yield f"The log's flow is about {logged} on {spell.span}, where the governing test, {test}, had {tested}. Check the unit of both."
        if test.data_changed:
            yield f"The data behind {test} has changed since it was signed. The estimate uses it as signed."


@lru_cache(maxsize=512)
def _splits(submission: Submission, pdf_sha256: str) -> tuple[Split, ...]:
    """What is signed never changes, and is slow to read. A restored backup may reuse its key."""
    study, result = Contents.objects.values_list("study", "result").get(submission=submission)
    return splits_of(str(submission), load_study(study), json.loads(result))


def inventory_tab(inventory: Inventory, warnings: list[str], year: int) -> Tab:
    return Tab("Emissions", _HEADER, _rows(inventory, warnings, year))


def _rows(inventory: Inventory, warnings: list[str], year: int) -> Iterator[list[Any]]:
    for total in inventory.totals:
        names = [total.compound.name, total.compound.cas]
        yield [
            *(f"Total of {year}", *names, None, None, total.days, total.air, total.effluent),
            *[None] * 5,
            f"Covers {total.days} of {inventory.operating_days} operating days."
            + " See the warnings below." * bool(warnings),
        ]
    for text in warnings:
        yield ["Warning", *[None] * 12, text]
    for total in inventory.totals:
        for spell in total.spells:
            split, days = spell.split, spell.days
            yield [
                *("Under one test", total.compound.name, total.compound.cas),
                *(days[0], days[-1], len(days), spell.air, spell.effluent, split.reference),
                *(spell.million_gallons, split.inlet, split.fe, split.fr),
            ]
    for gap in inventory.gaps:
        days = gap.days
        yield ["Not estimated", None, None, days[0], days[-1], len(days), *[None] * 7, gap.reason]
    for text in METHOD:
        yield ["Method", *[None] * 12, text]
