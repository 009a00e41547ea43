"""What a unit's recent log asks of the plant, for the home page and for mail."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import Exists, OuterRef, QuerySet, Subquery

from compliance.monitoring.records import first_logged, last_logged, monitoring_of
from compliance.monitoring.reporting import ReportPeriod, next_report
from facilities.models import ChainEnd, LoggedDay, TreatmentUnit
from forms_engine.methods.monitoring.excursions import Excursion, find_excursions
from forms_engine.methods.monitoring.periods import REACH
from forms_engine.methods.monitoring.timeline import Date, Timeline

RECENT = datetime.timedelta(days=62)


@dataclass(frozen=True)
class Outstanding:
    """Of the days that are not reported yet, and of the recent ones in any case."""

    excursions: tuple[Excursion, ...]
    unexplained: tuple[Date, ...]  # days that lack a reading, with no cause recorded
    last_logged: Date | None
    unranged: tuple[str, ...]  # names of parameters
    report: ReportPeriod | None


def with_logs(units: QuerySet[TreatmentUnit]) -> Iterator[tuple[int, str]]:
    """The key of each that has a log, with a mark that changes whenever its facility's records do."""
    seal = ChainEnd.objects.filter(facility=OuterRef("facility")).values("seal")
    logged = units.filter(Exists(LoggedDay.objects.filter(unit=OuterRef("pk"))))
    return iter(logged.values_list("pk", Subquery(seal)))


@lru_cache(maxsize=1024)
def outstanding(unit: TreatmentUnit, today: Date, mark: str) -> Outstanding:
    """Kept for as long as the day and the `mark` last, so a home page of many units stays quick."""
    report = next_report(unit, today)
    since = min(today - RECENT, report.first if report else today)
    monitoring, began = monitoring_of(unit, since - 2 * REACH), first_logged(unit) or today
    timeline = Timeline(monitoring, max(began, since - REACH), today, today)
    excursions = find_excursions(timeline, subpart_s=unit.facility.is_subpart_s)
    return Outstanding(
        tuple(each for each in excursions if each.last >= since),
        tuple(day for day in timeline.missed if day >= since and not timeline.downtime_note(day)),
        last_logged(unit),
        tuple(
            each.name
            for key, each in timeline.parameters.items()
            if each.applies_on(today)
            and not each.recorded_only
            and not timeline.ranges_on(key, today)
        ),
        report,
    )
