"""A kraft mill's result against its limit under subpart S."""

import datetime
from dataclasses import replace

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Figure, Verdict
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Event, TreatmentUnit
from forms_engine.core.values.value import Origin, Value, constant
from forms_engine.methods.limits.signed_tests import Outcome, earlier_tests, quarter_of
from forms_engine.methods.limits.subpart_s.condensates import credited_feed, describe_credit
from forms_engine.methods.limits.subpart_s.factor import confirmation_link
from forms_engine.methods.limits.subpart_s.form import SUBPART_S_LIMIT
from forms_engine.methods.limits.verdicts import (
    compared,
    explained,
    not_compared,
    runs_sampled,
    warn_of_partial_runs,
    with_runs,
)
from forms_engine.methods.unit.concentrations import inlet_samples
from measures.compounds import METHANOL, Compound, listed_compounds
from measures.numbers import show

OTHER_HAP = {"acetaldehyde": "75-07-0", "mek": "78-93-3", "propionaldehyde": "123-38-6"}
_LIMITS = {
    "s-percent": ("Percent reduction", "40 CFR 63.446(e)(3)"),
    "s-mass-unbleached": ("Methanol removed", "40 CFR 63.446(e)(4)"),
    "s-mass-bleached": ("Methanol removed", "40 CFR 63.446(e)(5)"),
    "s-mass-prorated": ("Methanol removed", "40 CFR 63.446(e)(4), (e)(5) and (i)"),
}


def listed(book: Book, key: str) -> Compound:
    return book.study.compound(key) or listed_compounds()[key]


def subpart_s_verdict(book: Book, *, unsafe_day: bool) -> Verdict:
    option = book.study.facility.limit.option
    title, citation = _LIMITS[option]
    fate = book.result.fate(METHANOL)
    if fate is None:
        why = "Subpart S's limit rests on the fbio of methanol, which this evaluation does not include. Add methanol to compare with the limit."
        return not_compared(book, title, citation, why)
    sheet = _fill(book, fate.fbio, unsafe_day)
    describe_credit(book, sheet, fate.load)
    _check_quarter_of_r(book, sheet)
    warn_of_partial_runs(book, sheet, [fate.compound])
    by_mass = sheet["option"].plain != "percent"
    keys = ("removed", "mass_limit", "mass_margin")
    measure, limit, margin = keys if by_mass else ("reduction", "percent_limit", "percent_margin")
    pounds = sheet["removed_lb"] if by_mass else None
    book.result.figures.append(Figure(sheet[measure].label, sheet[measure], pounds))
    verdict = compared(
        book,
        title,
        citation,
        sheet[measure],
        sheet[limit],
        sheet[margin],
        sheet["met"],
        sheet["required_fbio"],
    )
    if pounds is None:
        return _with_reasons(book, sheet, verdict)
    us = replace(
        verdict, measure=pounds, limit=sheet["mass_limit_lb"], margin=sheet["mass_margin_lb"]
    )
    return replace(
        _with_reasons(book, sheet, verdict, us), in_us_units=_with_reasons(book, sheet, us, verdict)
    )


def _with_reasons(
    book: Book, sheet: Sheet, verdict: Verdict, in_other_units: Verdict | None = None
) -> Verdict:
    if verdict.state == "undetermined":
        return verdict
    if other := in_other_units:
        words = f"That is {other.measure.shown_with_unit()} against {other.limit.shown()}."
        verdict = explained(verdict, words)
    verdict = explained(with_runs(verdict, sheet), _needed(sheet))
    return _after_shortfall(book, sheet, verdict) if verdict.state == "not-met" else verdict


def _fill(book: Book, fbio: Value, unsafe_day: bool) -> Sheet:
    record, events = book.record, book.study.events
    option = book.study.facility.limit.option.removeprefix("s-")
    links = {
        "option": record.fact(option, "", "Rule and option, facility", "facility/limit"),
        "unsafe_day": constant(unsafe_day, label="Unsafe day", note="Follows from the procedure."),
        "fbio": fbio,
        "bleached": record.facility("bleached_pulp"),
        "unbleached": record.facility("unbleached_pulp"),
        **confirmation_link(book),
    }
    if not events:
        return book.fill(SUBPART_S_LIMIT, links=links)
    links |= {
        "runs": runs_sampled(book, [listed(book, METHANOL)]),
        "quarter": constant(
            quarter_of(events[0].date), label="Calendar quarter", note="Of the first event."
        ),
    }
    links |= _first_quarter_links(book, events[0].date)
    rows = [_row(book, event) for event in events]
    return book.fill(
        SUBPART_S_LIMIT, links=links, rows=rows, row_labels=[str(e.date) for e in events]
    )


def _row(book: Book, event: Event) -> dict[str, Value]:
    keys = {"methanol": METHANOL, **OTHER_HAP}
    feed = credited_feed(book, event, {name: listed(book, key) for name, key in keys.items()})
    return feed | {"production": book.record.event(event, "production")}


def first_quarter_test(unit: TreatmentUnit, day: datetime.date) -> tuple[str, Outcome] | None:
    """The year's first signed test that measured r; in the first quarter, last year's will do."""
    tests = [pair for pair in earlier_tests(unit.determinations, day) if pair[1].r is not None]
    for year in (day.year, day.year - 1) if quarter_of(day) == 1 else (day.year,):
        if of_year := [pair for pair in tests if pair[1].first.year == year]:
            return min(of_year, key=lambda pair: pair[1].after_excursion)
    return None


def _first_quarter_links(book: Book, day: datetime.date) -> dict[str, Value]:
    found = first_quarter_test(book.study.unit, day)
    if found is None:
        return {}
    reference, test = found
    cited = f"{reference or 'Signed test'} ({test.first} to {test.last})"
    links = {
        "first_quarter_r": book.record.fact(
            test.r, "", "r of the year's first test", "unit/determinations", cited
        ),
        "first_quarter_test": book.record.fact(
            cited, "", "The year's first test", "unit/determinations"
        ),
    }
    others = [listed(book, key) for key in OTHER_HAP.values()]
    if not any(inlet_samples(event, other) for event in book.study.events for other in others):
        note = "The events have no inlet results for the other three compounds."
        links["r_source"] = constant("first-quarter", label="Source of r", note=note)
    return links


def _check_quarter_of_r(book: Book, sheet: Sheet) -> None:
    reused = sheet["first_quarter_r"]
    if reused.known and reused.origin is Origin.RECORDED:
        found = first_quarter_test(book.study.unit, book.study.events[0].date)
        if found and quarter_of(found[1].first) != 1:
            message = (
                f"r comes from the test of {found[1].first}, which was not in the first calendar quarter. The rule lets later quarters reuse "
                "the first quarter's r (63.453(j)(3)(ii)). Enter inlet results for the other three compounds, or say why that test stands for it."
            )
            sheet.say("warning", "r-from-later-quarter", message, "first_quarter_r")


def _needed(sheet: Sheet) -> str:
    required, fbio = sheet["required_fbio"].number, sheet["fbio"].number
    if required is None:
        return ""
    if required > 1:
        cause = (
            "with this share of other HAP"
            if sheet["option"].plain == "percent"
            else "at this inlet load"
        )
        return f"No fbio could meet the limit {cause}."
    return (
        f"To meet the limit, the fbio of methanol must be at least {show(required, against=fbio)}."
    )


def _after_shortfall(book: Book, sheet: Sheet, verdict: Verdict) -> Verdict:
    if sheet["has_range"].state == "empty":
        return explained(
            verdict,
            "Check the inputs. If they are right, the shortfall must be reported to the agency.",
        )
    paragraph = "63.453(p)(3)(iii)" if sheet["unsafe_day"].plain is True else "63.453(p)(2)(iii)"
    approved = f"{sheet['range_low'].shown()} to {sheet['range_high'].shown()}"
    if sheet["excused"].plain is True:
        words = f"fbio is within the approved range of {approved}, so under {paragraph} the excursion is not a violation."
        return explained(replace(verdict, state="within-range"), words)
    if sheet["within_range"].plain is False:
        return explained(
            verdict,
            f"fbio is outside the approved range of {approved}, so {paragraph} does not excuse the shortfall.",
        )
    if sheet["excused"].plain is False:
        return explained(
            verdict,
            f"The inlet load was high enough to meet the limit, so {paragraph} does not excuse the shortfall.",
        )
    if sheet["has_range"].plain is False:
        return explained(
            verdict,
            f"Without an approved range of fbio, {paragraph} does not excuse the shortfall.",
        )
    return explained(
        verdict,
        f"Under {paragraph} this may be no violation if fbio is within the range of the approved tests: enter that range on the limit's form.",
    )
