"""The worker's chore of mailing each new excursion, once, to those who can act on it."""

import datetime

from django.conf import settings
from django.db.models.functions import Greatest, Least
from django.utils import timezone

from accounts import mail
from compliance.daily_log.pages import excursion_url
from compliance.excursions.outstanding import RECENT, outstanding, with_logs
from compliance.excursions.wording import breach_words, is_explained
from compliance.models import ExcursionMail
from facilities import chain
from facilities.access import Right, has_right, people_with
from facilities.models import TreatmentUnit
from forms_engine.methods.monitoring.excursions import Excursion
from reports.jobs.notifications import mail_each

# A typing slip that is corrected within this time is never mailed.
GRACE = datetime.timedelta(minutes=5)
_MOST_BREACHES = 10
_looked_at: dict[int, tuple[datetime.date, str]] = {}  # by unit: as of which day and records


def mail_excursions() -> None:
    if not settings.MAIL_IS_SET_UP:
        return
    marks = dict(with_logs(TreatmentUnit.objects.all()))
    for unit in TreatmentUnit.objects.filter(pk__in=marks).select_related("facility"):
        state = unit.facility.today(), marks[unit.pk]
        if _looked_at.get(unit.pk) != state:
            found = outstanding(unit, *state).excursions
            _book(unit, [each for each in found if each.last >= state[0] - RECENT])
            _looked_at[unit.pk] = state
    mail_each(ExcursionMail.objects.select_related("user", "unit__facility"), _letter)


def _book(unit: TreatmentUnit, excursions: list[Excursion]) -> None:
    """An excursion is one that was mailed before if they share a day, however it has grown."""
    with chain.locked(unit.facility_id):  # so that two workers do not both book it
        booked, current = ExcursionMail.objects.filter(unit=unit), []
        for each in excursions:
            facts = {"first": each.first, "last": each.last, "text": _text(each)}
            same = booked.filter(first__lte=each.last, last__gte=each.first)
            same.filter(mail_due__isnull=False).update(**facts)
            # It never shrinks, so the halves of one that a correction splits are not new.
            grown = same.update(first=Least("first", each.first), last=Greatest("last", each.last))
            if not grown and not is_explained(each):
                due = timezone.now() + GRACE
                ExcursionMail.objects.bulk_create(
                    ExcursionMail(unit=unit, user=user, mail_due=due, **facts)
                    for user in people_with(unit.facility, Right.EDIT)
                )
            current.append(each.first)
        booked.filter(mail_due__isnull=False).exclude(first__in=current).delete()


def _text(excursion: Excursion) -> str:
    lines = [breach_words(breach) for breach in excursion.breaches[:_MOST_BREACHES]]
    if excursion.outcome == "untested":
        lines.append(
            "\nIt counts as excess emissions unless a performance test, or the Appendix E estimate "
            "of an unsafe day, shows that the limit was met (40 CFR 63.453(p))."
        )
    return "\n".join([*lines, "\nRecord its cause and the corrective action."])


def _letter(booked: ExcursionMail) -> str | None:
    unit = booked.unit
    if not has_right(booked.user, unit.facility, Right.EDIT):
        return None
    link = mail.absolute_url(excursion_url(unit, booked.first))
    return f"{booked.text}\n\nFacility: {unit.facility}\nUnit: {unit.name}\n{link}\n"
