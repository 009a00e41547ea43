"""Appendix E's initial performance test, which characterizes a unit for its unsafe days."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate, Figure
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.appendix_e.balance import Day, barred, methanol_of, recorded_backmix
from forms_engine.methods.appendix_e.characterization import characterize
from forms_engine.methods.appendix_e.initial_test_forms import (
    COMPOSITE_KS,
    FBIO_COMPARISON,
    MONOD_CONFIRMATION,
    QA_PLAN,
    SET_LEFT_OUT,
    ZONE_WATER,
)
from forms_engine.methods.appendix_e.ks_search import show_search, try_others
from forms_engine.methods.fbio.event_mean import summarize
from forms_engine.methods.fbio.zone_concentrations.procedure import mass_balance
from measures.compounds import METHANOL


@dataclass(frozen=True)
class _DataSet:
    day: Day
    measured: Fate
    ks: Value


@dataclass(frozen=True)
class _Attempt:
    composite: Sheet
    estimates: list[Sheet]
    comparison: Sheet


def _build(book: Book) -> None:
    methanol = methanol_of(book)
    if methanol is None:
        return
    backmix = recorded_backmix(book)
    days = [Day(book, event, methanol) for event in book.study.events]
    sets = []
    for day in days:
        measured = mass_balance(book, day.event, methanol, day.measured_zones())
        sets.append(_DataSet(day, measured, day.monod_constants(backmix)["6"]))
        day.warn_of_non_detect_outlet("note")  # the fbio that it reports is measured
    summarize(book, [each.measured for each in sets])
    attempt = _select_ks(book, sets, backmix)
    _keep_days_together(book)
    confirmation = _confirm(book, sets, attempt)
    book.fill(ZONE_WATER, rows=[_water(book, zone) for zone in book.zones])
    book.fill(QA_PLAN)
    _account_for_left_out(book)
    ks = confirmation["unit_Ks"]
    book.result.figures += [
        Figure("Composite Ks", ks),
        Figure("Data sets that confirm Monod kinetics", confirmation["sets_passing"]),
    ]
    if ks.number is not None:
        book.result.statements.append(
            f"Monod kinetics are confirmed in {confirmation['sets_passing'].shown()} of {len(sets)} data sets, and with a Ks of "
            f"{ks.shown_with_unit()} every set's estimated fbio is within 10 % of the measured one. Once signed, this test is the unit's characterization for unsafe days."
        )
        characterize(book, days, ks.number)


def _select_ks(book: Book, sets: Sequence[_DataSet], backmix: Sequence[Value]) -> _Attempt:
    before = len(book.result.sheets)
    attempt = _attempt(book, sets, backmix, absent("The median needs no adjustment", "g/m3"))
    composite = attempt.composite
    if attempt.comparison["agree"].plain is not False or composite["adjusted"].known:
        return attempt
    trials = try_others(composite["Ks"], attempt.comparison)
    book.withdraw(book.result.sheets[before:])
    found = show_search(book, trials)["found"]
    at_median = f"At the median Ks of {composite['median'].shown_with_unit()}, an estimated fbio is {attempt.comparison['largest'].shown_with_unit()} from the measured one"
    if found.known:
        message = (
            f"{at_median}. Ks is adjusted to {found.shown_with_unit()}, the nearest value at which every data set is within 10 % (section III.C(4)). "
            "Check the search and the Monod confirmation, which uses the adjusted value."
        )
        book.say("note", "ks-adjusted", message)
        book.result.statements.append(
            f"Ks was adjusted from the median, {composite['median'].shown_with_unit()}, to meet the 10 % comparison."
        )
    else:
        message = (
            f"{at_median}, and no Ks within a factor of 1,000 brings every data set within 10 %. The unit cannot be characterized from this test. "
            "Check the outlet against the last zone, each KL and the backmix ratios; the unit may need other zones and a new test."
        )
        book.say("stop", "no-ks-works", message)
    return _attempt(book, sets, backmix, found)


def _attempt(
    book: Book, sets: Sequence[_DataSet], backmix: Sequence[Value], adjusted: Value
) -> _Attempt:
    dates = [str(each.day.event.date) for each in sets]
    composite = book.fill(
        COMPOSITE_KS,
        links={"adjusted": adjusted},
        rows=[{"Ks": each.ks} for each in sets],
        row_labels=dates,
    )
    estimates, rows = [], []
    for each in sets:
        day = each.day
        estimates.append(day.zone_estimates(composite["Ks"], backmix))
        fate = mass_balance(book, day.event, day.methanol, estimates[-1].column("A"), "estimated")
        rows.append({"measured": each.measured.fbio, "estimated": fate.fbio})
    comparison = book.fill(
        FBIO_COMPARISON, links={"Ks": composite["Ks"]}, rows=rows, row_labels=dates
    )
    return _Attempt(composite, estimates, comparison)


def _keep_days_together(book: Book) -> None:
    """A day's estimates are filled only once Ks is known, but are read beside its other forms."""
    sheets = book.result.sheets
    start = next(index for index, sheet in enumerate(sheets) if sheet.scope.event)
    sheets[start:] = sorted(
        sheets[start:], key=lambda sheet: sheet.scope.event or datetime.date.max
    )


def _confirm(book: Book, sets: Sequence[_DataSet], attempt: _Attempt) -> Sheet:
    numbers = [constant(zone, label="Zone") for zone in book.zones]
    rows, labels = [], []
    for each, estimates in zip(sets, attempt.estimates, strict=True):
        for zone, measured, estimated in zip(
            numbers, each.measured.concentrations, estimates.column("A"), strict=True
        ):
            rows.append({"zone": zone, "measured": measured, "estimated": estimated})
            labels.append(f"{each.day.event.date}, zone {zone.shown()}")
    links = {"Ks": attempt.comparison["agreeing_Ks"]}
    return book.fill(MONOD_CONFIRMATION, links=links, rows=rows, row_labels=labels)


def _water(book: Book, zone: int) -> dict[str, Value]:
    means = {}
    for field, line in ZONE_WATER.column.items():
        measured = [e for e in book.study.events if getattr(e.reading(zone), field) is not None]
        if days := [book.record.reading(event, zone, field) for event in measured]:
            label = f"{line.label}, zone {zone}, mean of the events"
            means[field] = book.calc(label, line.unit, "mean(days)", days=days)
    return means


def _account_for_left_out(book: Book) -> None:
    first, last = book.study.events[0].date, book.study.events[-1].date
    for event in sorted(book.study.other_events, key=lambda each: each.date):
        in_zones = any(
            s.compound == METHANOL and s.location.startswith("zone-") for s in event.samples
        )
        if in_zones and first < event.date < last:
            sheet = book.fill(SET_LEFT_OUT, Scope(event.date))
            reason, approval = (
                sheet[key].shown() or "not given yet" for key in ("reason", "approval")
            )
            book.result.statements.append(
                f"The data set of {event.date} is left out of the test. Reason: {reason.rstrip('.')}. The agency's approval: {approval.rstrip('.')}."
            )


INITIAL_TEST = Procedure(
    "e-initial-test",
    "Appendix E: initial performance test",
    _build,
    document="e",
    summary="Fully sampled days give fbio and one Ks, and confirm Monod kinetics. Signing it characterizes the unit for unsafe days.",
    citation="40 CFR part 63, Appendix E, sections III.C and III.D",
    group="appendix-e",
    barred=barred,
)
