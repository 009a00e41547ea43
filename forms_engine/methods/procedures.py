"""Every procedure, by its id, and the evaluation of a study by one of them."""

from dataclasses import replace
from functools import cache, partial

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.collection import collection_paused
from forms_engine.core.results.result import Result
from forms_engine.core.study.inputs import Study
from forms_engine.core.study.size import MOST_EVALUATED, excess
from forms_engine.methods.checks.of_readings.sampling import check_sampling
from forms_engine.methods.departures.other_methods import compare_methods
from forms_engine.methods.departures.recorded_choices import note_recorded_choices
from forms_engine.methods.discovery import declared
from forms_engine.methods.fbio.cross_checks import cross_check
from forms_engine.methods.fbio.overall import combine_compounds
from forms_engine.methods.limits.comparing import compare_with_limits
from forms_engine.methods.mixing.determination import warn_if_undivided
from forms_engine.methods.sampling.reporting import report_sampling
from forms_engine.methods.unit.changes import stop_at_changes
from forms_engine.methods.unit.inlets import describe_inlets, need_entry_zones
from forms_engine.methods.zones.enough import judge_division
from measures.errors import InputError

_TO_FBIO = ("fbio", "appendix-e")


@cache
def all_procedures() -> dict[str, Procedure]:
    found = {procedure.id: procedure for procedure in declared(Procedure)}
    return dict(sorted(found.items(), key=lambda item: (item[1].group, item[1].title)))


def choosable_procedures() -> dict[str, Procedure]:
    """Those that an evaluation may be given. A monitoring report is started from its period."""
    return {key: each for key, each in all_procedures().items() if each.group != "monitoring"}


def get_procedure(procedure_id: str) -> Procedure:
    procedure = all_procedures().get(procedure_id)
    if procedure is None:
        raise InputError(
            f"There is no procedure “{procedure_id[:40]}”. There are: {', '.join(all_procedures())}."
        )
    return procedure


@collection_paused()
def evaluate(study: Study, *, reuse: bool = False) -> Result:
    """Fill every form of the study's procedure. What is missing or refused is in the Result.

    With `reuse`, sheets whose inputs were seen before are filled in only when they are read.
    The Result is the same, but is for one thread. Nothing that is signed or verified uses it.
    """
    # The checks draw on the procedures, so they cannot be imported with this package.
    from forms_engine.methods.checks.review import review

    book = _fill_forms(study, reuse)
    if book.result.sheets:
        review(book, partial(_fill_forms, reuse=reuse))
        compare_methods(book, partial(evaluate_unchecked, reuse=reuse))
        note_recorded_choices(book)
    return book.close()


@collection_paused()
def evaluate_unchecked(study: Study, *, reuse: bool = False) -> Result:
    """The figures and verdicts alone, for saying how a variant of a study would come out."""
    return _fill_forms(study, reuse).close()


def _fill_forms(study: Study, reuse: bool) -> Book:
    procedure = get_procedure(study.procedure)
    in_order = replace(study, events=tuple(sorted(study.events, key=lambda e: e.date)))
    book = Book(in_order, procedure, reuse=reuse)
    if reason := procedure.barred(study.facility, study.unit):
        book.say("stop", "procedure-not-allowed", reason)
    elif procedure.uses_events and (reason := excess(study, MOST_EVALUATED, "one evaluation")):
        book.say(
            "error", "too-large", reason, about="Compounds and events", place="evaluation/events"
        )
    elif _has_its_subjects(book) and not stop_at_changes(book):
        if study.unit.inlets and procedure.group in _TO_FBIO:
            describe_inlets(book)
        procedure.build(book)
        _conclude(book)
    return book


def _has_its_subjects(book: Book) -> bool:
    study, procedure = book.study, book.procedure
    if procedure.uses_zones and not study.unit.zones:
        book.need("At least one zone of the unit", "unit/zones")
    elif procedure.group in _TO_FBIO:
        need_entry_zones(book)
    if procedure.uses_compounds and not study.evaluated:
        book.need("At least one compound to evaluate", "evaluation/compounds")
    if procedure.uses_events and not study.events:
        book.need("At least one sampling event to evaluate", "evaluation/events")
    return not book.result.missing


def _conclude(book: Book) -> None:
    """The steps that follow every procedure."""
    procedure = book.procedure
    if procedure.group == "fbio":
        warn_if_undivided(book)
    check_sampling(book)
    report_sampling(book)
    combine_compounds(book)
    compare_with_limits(book)
    cross_check(book)
    judge_division(book)
