"""From the records to the engine's estimate, and from that to a table."""

import datetime
import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from compliance.monitoring.records import monitoring_of
from compliance.trend import signed_results
from facilities.importing.exporting import Tab
from facilities.models import TreatmentUnit
from forms_engine.core.study.file import load_study
from forms_engine.methods.emissions.inventory import METHOD, Inventory, Split, estimate, splits_of
from forms_engine.methods.monitoring.timeline import Timeline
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


def inventory_of(unit: TreatmentUnit, year: int, tests: list[Submission]) -> Inventory:
    first, last = datetime.date(year, 1, 1), datetime.date(year, 12, 31)
    timeline = Timeline(monitoring_of(unit, first, last), first, last, unit.facility.today())
    begun = (each for each in tests if each.first_date and each.first_date <= last)
    return estimate(timeline, (s for each in begun for s in _splits(each, each.pdf_sha256)))


@lru_cache(maxsize=512)
def _splits(submission: Submission, pdf_sha256: str) -> tuple[Split, ...]:
    """What is signed never changes, and is slow to read. A restored backup may reuse its key."""
    study, result = Contents.objects.values_list("study", "result").get(submission=submission)
    return splits_of(str(submission), load_study(study), json.loads(result))


def inventory_tab(inventory: Inventory, year: int) -> Tab:
    return Tab("Emissions", _HEADER, _rows(inventory, year))


def _rows(inventory: Inventory, year: int) -> Iterator[list[Any]]:
    for total in inventory.totals:
        names = [total.compound.name, total.compound.cas]
        yield [
            *(f"Total of {year}", *names, None, None, total.days, total.air, total.effluent),
            *[None] * 5,
            f"Covers {total.days} of {inventory.operating_days} operating days.",
        ]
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
