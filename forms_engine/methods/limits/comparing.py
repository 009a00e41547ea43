"""Compares an evaluation's fbio with the limits that the facility has stated."""

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Result, Verdict
from forms_engine.core.study.file import to_json
from forms_engine.core.study.inputs import Determination
from forms_engine.methods.checks.usual import usual_values
from forms_engine.methods.limits.permit_form import PERMIT_LIMIT
from forms_engine.methods.limits.signed_tests import TEST, UNSAFE_DAY, DayResult, Outcome
from forms_engine.methods.limits.subpart_g.verdict import limit_sheets, subpart_g_verdicts
from forms_engine.methods.limits.subpart_s.form import SUBPART_S_LIMIT
from forms_engine.methods.limits.subpart_s.verdict import subpart_s_verdict
from forms_engine.methods.limits.verdicts import compared, explained, not_compared
from measures.compounds import METHANOL

UNSAFE_DAY_PROCEDURE = "e-unsafe-day"


def compare_with_limits(book: Book) -> None:
    if not any(fate.event is None for fate in book.result.fates):
        return
    limit, verdicts = book.study.facility.limit, book.result.verdicts
    unsafe_day = book.procedure.id == UNSAFE_DAY_PROCEDURE
    if limit.is_subpart_s:
        verdicts.append(subpart_s_verdict(book, unsafe_day=unsafe_day))
    elif limit.is_subpart_g:
        verdicts += subpart_g_verdicts(book)
    if limit.option == "permit" or limit.minimum_fbio is not None:
        verdicts.append(_permit_verdict(book))
    if not verdicts:
        message = "The facility has not stated its rule and option, so fbio is not compared with any limit."
        book.say("note", "no-limit", message, place="facility/limit")
    _record_outcome(book, UNSAFE_DAY if unsafe_day else TEST)


def _permit_verdict(book: Book) -> Verdict:
    title, result = "The permit's minimum fbio", book.result
    citation = book.study.facility.limit.permit_citation or "The facility's permit"
    if result.fbio is None:
        why = "The compounds of this evaluation have no combined Fbio. Evaluate the compound that the permit names on its own."
        return not_compared(book, title, citation, why)
    links = {"fbio": result.fbio, "minimum": book.record.facility("minimum_fbio")}
    sheet = book.fill(PERMIT_LIMIT, links=links)
    minimum = sheet["minimum"]
    verdict = compared(
        book, title, citation, sheet["fbio"], minimum, sheet["margin"], sheet["met"], minimum
    )
    if sum(fate.event is None for fate in result.fates) > 1:
        verdict = explained(
            verdict, "The compounds' mass-weighted Fbio is compared, not each one's fbio."
        )
    if verdict.state == "not-met":
        verdict = explained(
            verdict,
            "Check the inputs. If they are right, report the shortfall as the permit requires.",
        )
    return verdict


def _record_outcome(book: Book, kind: str) -> None:
    result, events = book.result, book.study.events
    subpart_s = book.filled(SUBPART_S_LIMIT)
    subpart_g = next(iter(limit_sheets(book)), None)
    fbio = subpart_s["fbio"] if subpart_s else subpart_g["Fbio"] if subpart_g else result.fbio
    compounds = [fate.compound.key for fate in result.fates if fate.event is None]
    if not events or fbio is None or fbio.number is None:
        return
    required = [v.required_fbio.number for v in result.verdicts if v.required_fbio]
    measured_r = subpart_s["r"] if subpart_s and subpart_s["r_source"].plain == "measured" else None
    outcome = Outcome(
        events[0].date,
        events[-1].date,
        fbio.number,
        max((number for number in required if number is not None), default=None),
        result.gravest_state,
        measured_r.number if measured_r else None,
        subpart_s is not None and subpart_s["after_excursion"].plain is True,
        _days_of(result, [METHANOL] if subpart_s else compounds),
        usual_values(book.study) if kind == TEST else {},
    )
    result.determinations.append(Determination(kind, to_json(outcome), date=outcome.last))


def _days_of(result: Result, compounds: list[str]) -> tuple[DayResult, ...]:
    return tuple(
        DayResult(fate.event, fate.fbio.number)
        for fate in result.fates
        if compounds == [fate.compound.key] and fate.event and fate.fbio.number is not None
    )
