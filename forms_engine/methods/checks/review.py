"""Runs the checks, and turns their doubts into one warning for each cause."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.study.inputs import Event, Facility, Study, TreatmentUnit
from forms_engine.core.study.monitoring import Disagreement, Monitoring
from forms_engine.methods.checks.doubts import Correction, Doubt
from forms_engine.methods.checks.facts import daily_facts, standing_facts
from forms_engine.methods.checks.of_readings.likely_values import unlikely_values
from forms_engine.methods.checks.periods import by_period
from forms_engine.methods.checks.registry import OF_THE_RECORD, OF_THE_RESULT
from measures.compounds import Compound, listed_compounds
from measures.likely import LIKELY
from measures.units import pretty

# Trying a correction costs a whole evaluation, so a large study gets fewer tries.
_MOST_TRIES = 3
_SHEETS_FOR_TRIES = 1500
_ABSURD = 1e50

# Gives the doubts that are left, and the effect in words.
Trial = Callable[[Doubt, Correction], tuple[list[Doubt], str]]


def review(book: Book, fill_forms: Callable[[Study], Book]) -> None:
    """Adds the checks' findings to the book. Only a correction makes it fill the forms again."""
    doubts = _of_evaluation(book)

    def trial(doubt: Doubt, correction: Correction) -> tuple[list[Doubt], str]:
        mended = fill_forms(correction.apply(book.study))
        if _outcome(book.result) and not _outcome(mended.result):
            return doubts, ""  # with no result the checks fall silent, which proves nothing
        _withdraw_symptoms(book.result, doubt, mended.result)
        return _of_evaluation(mended), _effect(correction, book.result, mended.result)

    tries = max(1, min(_MOST_TRIES, _SHEETS_FOR_TRIES // (len(book.result.sheets) + 1)))
    for finding in _one_for_each_cause(doubts, trial, tries):
        (finding.sheet or book.result).findings.append(finding)


def review_record(
    facility: Facility,
    unit: TreatmentUnit,
    events: Iterable[Event],
    compounds: Iterable[Compound] = (),
    *,
    monitoring: Monitoring | None = None,
    disagreements: tuple[Disagreement, ...] = (),
) -> list[Finding]:
    """The findings that need no procedure. `compounds` adds to, or replaces, the listed ones."""
    days = tuple(sorted(events, key=lambda event: event.date))
    keys = tuple(sorted({sample.compound for event in days for sample in event.samples}))
    known = listed_compounds() | {compound.key: compound for compound in compounds}
    named = tuple(known.get(key) or Compound(key, key) for key in keys)
    study = Study("", facility, unit, evaluated=keys, compounds=named, events=days)
    study = replace(study, monitoring=monitoring, disagreements=disagreements)
    return _one_for_each_cause(
        _of_record(study),
        lambda _, correction: (_of_record(correction.apply(study)), ""),
        _MOST_TRIES,
    )


def _of_record(study: Study) -> list[Doubt]:
    checks = (by_period(unlikely_values),) if _would_overflow(study) else OF_THE_RECORD
    return [doubt for check in checks for doubt in check(study)]


def _of_evaluation(book: Book) -> list[Doubt]:
    study = _in_use(book)
    checks = () if _would_overflow(study) else OF_THE_RESULT
    return _of_record(study) + [doubt for check in checks for doubt in check(book)]


def _would_overflow(study: Study) -> bool:
    """Such a value is warned of as unlikely, and nothing can be compared with it."""
    later = (replace(study, unit=study.unit.on(change.date)) for change in study.unit.changes)
    standing = (fact for each in (study, *later) for fact in standing_facts(each))
    facts = (*standing, *daily_facts(study.events))
    return any(fact.field in LIKELY for fact in facts if fact.quantity.number > _ABSURD)


def _in_use(book: Book) -> Study:
    """The study without the zones and compounds that its procedure does not read."""
    study, procedure = book.study, book.procedure
    read = {place.rpartition("/")[2] for place in book.record.places if "/sample/" in place}
    keys = read | set(study.evaluated)
    events = (_only_of(keys, event) for event in study.events)
    zones_read = procedure.uses_zones or any(p.startswith("zone/") for p in book.record.places)
    return replace(
        study,
        unit=study.unit if zones_read else replace(study.unit, zones=(), changes=()),
        events=tuple(events),
    )


def _only_of(compounds: set[str], event: Event) -> Event:
    """The event itself where it loses nothing, so that what was derived from it is kept."""
    samples = tuple([s for s in event.samples if s.compound in compounds])
    return event if len(samples) == len(event.samples) else replace(event, samples=samples)


def _one_for_each_cause(doubts: list[Doubt], trial: Trial, tries: int) -> list[Finding]:
    """A doubt is dropped if earlier ones cover its places, or if an earlier correction ends it."""
    findings: list[Finding] = []
    covered: set[str] = set()
    while doubts:
        doubt, *doubts = doubts
        if doubt.level == "warning" and doubt.places:
            if any(
                group and covered.issuperset(group) for group in (doubt.places, *doubt.suspects)
            ):
                continue
            covered.update(doubt.places)
        effect = ""
        if doubt.correction and tries:
            tries -= 1
            left, effect = trial(doubt, doubt.correction)
            standing = {other.code for other in left}, {p for other in left for p in other.places}
            doubts = [other for other in doubts if _stands(other, *standing)]
        findings.append(doubt.finding(effect))
    return findings


def _withdraw_symptoms(result: Result, doubt: Doubt, mended: Result) -> None:
    """The procedure's own warnings on the doubted fields, where the correction ends them too."""
    left, places = {finding.key for finding in mended.findings}, set(doubt.places)
    result.findings = [
        f
        for f in result.findings
        if f.level != "warning" or places.isdisjoint(f.all_places) or f.key in left
    ]


def _stands(doubt: Doubt, codes: set[str], places: set[str]) -> bool:
    if doubt.level != "warning":
        return True
    return doubt.code in codes and (not doubt.places or not places.isdisjoint(doubt.places))


def _effect(correction: Correction, now: Result, then: Result) -> str:
    """`With 985 gpm, the result would be 3.753 kg/hr against 3.845 (Not met), where it is now ...`."""
    before, after = _outcome(now), _outcome(then)
    if not after:
        return ""
    if not before:
        return f"{correction.words}, the result would be {after}."
    if before == after:
        return f"{correction.words}, the result would be the same."
    return f"{correction.words}, the result would be {after}, where it is now {before}."


def _outcome(result: Result) -> str:
    if verdicts := [v for v in result.verdicts if v.measure_shown and v.limit.known]:
        return " and ".join(
            f"{v.measure_shown} against {v.limit.shown()} ({v.words})" for v in verdicts
        )
    if result.fbio is not None:
        return f"an fbio of {result.shown(result.fbio)}" if result.fbio.known else ""
    figure = next((figure for figure in result.figures if figure.value.known), None)
    if figure is None:
        return ""
    return f"“{figure.label}: {figure.value.shown()} {pretty(figure.value.unit)}".strip() + "”"
