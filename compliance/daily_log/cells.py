"""A month of the log as cells of a grid. `facilities.grid.saving` applies what is typed in them."""

from collections.abc import Iterator
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from accounts.models import User
from compliance.daily_log.pages import cell_id, shown_parameters
from compliance.monitoring.records import first_logged, last_logged, monitoring_of
from compliance.monitoring.saving import HOURS, DayEdit, save_days
from facilities import changes
from facilities.grid.cells import Cell, Content
from facilities.models import Change, LoggedDay, TreatmentUnit
from forms_engine.core.study.monitoring import Parameter
from forms_engine.methods.monitoring.periods import REACH
from forms_engine.methods.monitoring.terms import range_words
from forms_engine.methods.monitoring.timeline import Date, Timeline, days_from, month_end
from measures.errors import InputError
from measures.numbers import exact, show_against
from measures.readings import parse_reading, typed_reading

_HOURS = Parameter(HOURS, "Operating hours", "hr")


class MonthGrid:
    """Its days end today, or tomorrow if a plant that is ahead of UTC has logged that."""

    def __init__(self, unit: TreatmentUnit, first: Date) -> None:
        self.unit, self.first, self.today = unit, first, unit.facility.today()
        self.last = month_end(first)
        self.days = days_from(
            first, min(self.last, max(self.today, last_logged(unit) or self.today))
        )
        self.columns = [_HOURS, *shown_parameters(self.timeline.monitoring, first, self.last)]

    @cached_property
    def timeline(self) -> Timeline:
        """Nothing is missing before the log began."""
        monitoring = monitoring_of(self.unit, self.first - REACH, self.last)
        began = first_logged(self.unit) or self.today
        return Timeline(monitoring, max(self.first, began), self.last, self.today)

    @cached_property
    def own(self) -> dict[Date, dict[str, str]]:
        """The readings that the log holds itself, and does not take from a sampling event."""
        days = self.unit.logged_days.filter(date__range=(self.first, self.last))
        return dict(days.values_list("date", "readings"))

    def forget(self) -> None:
        for name in ("timeline", "own"):
            vars(self).pop(name, None)

    @property
    def basis(self) -> str:
        """What a bare number means in each column. A page made on another basis may not save."""
        return "; ".join(f"{each.key} {each.unit}" for each in self.columns)

    def row(self, day: Date) -> list["LogCell | None"]:
        return [LogCell(self, day, each) if each.applies_on(day) else None for each in self.columns]

    def cells(self) -> Iterator["LogCell"]:
        return (cell for day in self.days for cell in self.row(day) if cell)


class LogCell(Cell):
    def __init__(self, month: MonthGrid, day: Date, parameter: Parameter) -> None:
        self.month, self.day, self.parameter, self.field = month, day, parameter, parameter.key
        self.name, self.html_id = f"log/{day}/{self.field}", cell_id(day, self.field)
        self.label = f"{parameter.name}, {day}"

    def read(self) -> Content:
        logged = self.month.timeline.logged.get(self.day)
        if self.field == HOURS:
            return Content(exact(logged.hours) if logged and logged.hours is not None else "")
        if not (logged and self.field in logged.readings):
            return Content()
        reading = parse_reading(logged.readings[self.field])
        is_usual = reading.unit == self.parameter.unit
        return Content(str(reading._replace(unit="") if is_usual else reading))

    def write(self, typed: Content, user: User) -> None:
        try:
            reading = typed_reading(typed.text, self.parameter.unit) if typed.text else None
            edit = DayEdit(self.day, {self.field: reading})
            save_days(self.month.unit, [edit], user, correcting=True)
        except InputError as error:
            words = str(error).removeprefix(f"{self.day}: ")
            raise ValidationError(words.removeprefix(f"{self.parameter.name}: ")) from None
        self.month.forget()

    def warning(self) -> str:
        """A month's average is shown beside the grid, and not in each of its cells."""
        words = []
        for breach in self.month.timeline.breaches.get(self.day, ()):
            limits = breach.limits
            if breach.parameter.key == self.field and limits.averaging != "month":
                mean = show_against(breach.number, (limits.minimum, limits.maximum))
                what = (
                    f"The {limits.days}-day average, {mean}, is outside"
                    if limits.days
                    else "Outside"
                )
                words.append(f"{what} its range: {range_words(limits, self.parameter.unit)}.")
        return " ".join(words)

    def hint(self) -> str:
        timeline, is_filled = self.month.timeline, bool(self.read().text)
        if self.field == HOURS:
            return "" if is_filled or self.day not in timeline.hours else "24"
        if is_filled:
            return "" if self.field in self.month.own.get(self.day, ()) else "event"
        if self.parameter in timeline.awaited.get(self.day, ()):
            return "awaited"
        return "missing" if self.parameter in timeline.missed.get(self.day, ()) else ""

    def history(self) -> QuerySet[Change]:
        return changes.history(self.month.unit).filter(label=str(LoggedDay(date=self.day)))
