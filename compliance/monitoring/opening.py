"""A study file's monitoring data as the records of a unit."""

from accounts.models import User
from compliance import models
from compliance.monitoring.saving import stored_parameter
from facilities.models import LoggedDay, Record, TreatmentUnit
from forms_engine.core.study import monitoring as plain
from forms_engine.core.study.file import to_json
from forms_engine.core.study.inputs import Determination
from forms_engine.methods.limits.signed_tests import TEST, UNSAFE_DAY, DayResult, Outcome
from forms_engine.opening.records import add_determination, save_all
from forms_engine.studies import mirrored


def add_monitoring(unit: TreatmentUnit, given: plain.Monitoring, user: User | None) -> None:
    """Its signed results are recorded as taken from a file, and every report of them says so."""
    parameters = {each.key: stored_parameter(unit, each) for each in given.parameters}
    save_all(unit.facility, list(parameters.values()), user)
    records: list[Record] = [
        models.OperatingRange(
            unit=unit,
            parameter=parameters[each.parameter],
            **mirrored(plain.OperatingRange, each, "parameter"),
        )
        for each in given.ranges
    ]
    for model, kind, items in (
        (LoggedDay, plain.Day, given.days),
        (models.ExcursionNote, plain.ExcursionNote, given.excursion_notes),
        (models.DowntimeNote, plain.DowntimeNote, given.downtime_notes),
        (models.Malfunction, plain.Malfunction, given.malfunctions),
    ):
        records += [model(unit=unit, **mirrored(kind, each)) for each in items]
    save_all(unit.facility, records, user)
    for result in given.signed_results:
        days = tuple(DayResult(day, result.fbio) for day in sorted(result.days))
        outcome = Outcome(
            days[0].date, days[-1].date, result.fbio, verdict=result.verdict, days=days
        )
        kind_of_result = UNSAFE_DAY if result.unsafe else TEST
        found = Determination(kind_of_result, to_json(outcome), result.reference, outcome.last)
        add_determination(unit, found, user)
