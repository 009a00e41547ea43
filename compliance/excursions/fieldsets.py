from typing import Any

from compliance.editors import MonitoringFieldset
from compliance.models import DowntimeNote, ExcursionNote, Malfunction
from compliance.monitoring.records import timeline_of


class ExcursionNoteFieldset(MonitoringFieldset):
    class Meta(MonitoringFieldset.Meta):
        model = ExcursionNote
        fields = ("date", "cause", "explanation", "action")
        help_texts = {"date": "A day of the excursion. A later cause takes over from its own day."}

    def check(self, values: dict[str, Any]) -> None:
        day, unit = values.get("date"), self.instance.unit
        if day and day not in timeline_of(unit).breaches:
            self.add_error("date", "No parameter is outside its range on this day.")
        elif day and unit.excursion_notes.filter(date=day).exclude(pk=self.instance.pk).exists():
            self.add_error("date", "A cause is already recorded from this day. Change that one.")


class DowntimeNoteFieldset(MonitoringFieldset):
    class Meta(MonitoringFieldset.Meta):
        model = DowntimeNote
        fields = ("first", "last", "cause", "explanation", "action")

    def check(self, values: dict[str, Any]) -> None:
        for name in ("first", "last"):
            self.refuse_future(values, name)


class MalfunctionFieldset(MonitoringFieldset):
    class Meta(MonitoringFieldset.Meta):
        model = Malfunction
        fields = ("date", "hours", "equipment", "description", "action")

    def check(self, values: dict[str, Any]) -> None:
        self.refuse_future(values, "date")
