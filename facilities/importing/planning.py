"""What some files would do to a unit's events and daily log. Nothing is written here."""

import datetime
import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.core.exceptions import ValidationError

from facilities.importing import monitored, stored
from facilities.importing.logged_values import DOUBTFUL_BOD, logged_text
from facilities.importing.models import Outcome, Upload
from facilities.importing.replicates import pair_up, result_values
from facilities.importing.routing import Router, names_first_inlet
from facilities.importing.zones_of_the_day import ZonesOfTheDay
from facilities.models import (
    Event,
    InletReading,
    LoggedDay,
    Record,
    Sample,
    TreatmentUnit,
    ZoneReading,
)
from facilities.models.event import MAX_REPEATS
from measures.errors import InputError
from measures.units import Quantity
from readers.cells.names import Vocabulary, location_label
from readers.labs_and_logs.matching import LIMIT_KINDS
from readers.parsed import Condition, ParsedFile, Place, Remark, Result

WRITING = (Outcome.CREATED, Outcome.CHANGED)
_CLASH_CHOICES = (
    ("replace", "Replace them with the file's"),
    ("keep", "Keep them, and skip the file's"),
    ("add", "Keep them, and add the file's results as replicates"),
)


@dataclass(slots=True)
class Entry:
    """One line of the preview. It reads like a `Line`, which is what an import keeps of it."""

    upload: Upload
    outcome: str
    place: Place
    reason: str = ""
    item: Result | Condition | None = None
    subject: str = ""
    record: Record | None = None  # the stored record that it meets
    values: dict[str, Any] = field(default_factory=dict)
    replicate: int = 0
    is_logged: bool = False  # it is for the daily log, and its item is named by the log's key

    @property
    def upload_id(self) -> int:
        return self.upload.pk

    @property
    def date(self) -> datetime.date | None:
        return self.item.date if self.item else None

    @property
    def zone(self) -> int | None:
        return self.item.zone if isinstance(self.item, Condition) else None

    @property
    def inlet(self) -> int | None:
        return self.item.inlet if isinstance(self.item, Condition) else None

    @property
    def slot(self) -> tuple[str, str, int, int] | None:
        """A result's location, compound, run and replicate."""
        item = self.item
        if not (isinstance(item, Result) and item.location and item.compound):
            return None
        return item.location, item.compound, item.run, self.replicate

    @property
    def field_place(self) -> str:
        """The engine's name for the field that it fills."""
        if slot := self.slot:
            return f"event/{self.date}/sample/{slot[0]}/{slot[1]}"
        assert isinstance(self.item, Condition)
        if self.is_logged:
            return f"log/{self.date}/{self.item.name}"
        owner = f"zone/{self.zone}/" if self.zone else f"inlet/{self.inlet}/" if self.inlet else ""
        return f"event/{self.date}/{owner}{self.item.name}"

    @property
    def text(self) -> str:
        return self.reason or self._shown(self.values)

    @property
    def replaced(self) -> str:
        if self.outcome != Outcome.CHANGED or self.record is None:
            return ""
        return self._shown(stored.values_of(self.record, self.values))

    def _shown(self, values: dict[str, Any]) -> str:
        if isinstance(self.item, Condition):
            return stored.shown_figure(values, self.item.name)
        return stored.shown_result(values)


class Plan:
    """`files` do not overlap: see `overlaps.settle`."""

    def __init__(
        self,
        unit: TreatmentUnit,
        files: Sequence[tuple[Upload, ParsedFile]],
        vocabulary: Vocabulary,
    ) -> None:
        self.unit, self.vocabulary = unit, vocabulary
        self._zones = ZonesOfTheDay(unit)
        self._remarks: set[str] = set()
        self._logged_days: dict[datetime.date, LoggedDay] = {}
        self.has_log = True
        self.uploads = [upload for upload, _ in files]
        self.interview = files[0][1].interview  # takes the one question that is about them all
        self.entries: list[Entry] = []
        results = [
            r for _, parsed in files for r in parsed.results if r.date and r.location and r.compound
        ]
        self._has_results = bool(results)
        self._later_files = {
            id(item): upload
            for upload, parsed in files[1:]
            for item in (*parsed.conditions, *parsed.results)
        }
        conditions = self._route(files, results)
        dates = {c.date for c in conditions} | {r.date for r in results}
        days = sorted(date for date in dates if date)
        events = unit.events.filter(date__range=(days[0], days[-1])) if days else unit.events.none()
        self.events = {event.date: event for event in events if event.date in dates}
        self._by_key = {event.pk: event for event in self.events.values()}
        if conditions:
            self._plan_conditions(conditions, events)
        if results:
            self._plan_results(results, Sample.objects.filter(event__in=events))
        for upload, parsed in files:
            self._add(upload, Outcome.PROBLEM, parsed.problems)
            self._add(upload, Outcome.NOTE, parsed.notes)
            self._add(upload, Outcome.QC, [each for each in parsed.skipped if each.is_qc])
            self._add(upload, Outcome.SKIPPED, [each for each in parsed.skipped if not each.is_qc])
        self._note_future_dates()
        self._note_first_inlet()
        self.entries.sort(key=lambda entry: (entry.upload.pk, *entry.place[:2]))
        self.counts = Counter(entry.outcome for entry in self.entries)
        self.writes = [entry for entry in self.entries if entry.outcome in WRITING]
        self.dates = sorted({e.date for e in self.writes if e.date and not e.is_logged})
        self.logged_dates = sorted({e.date for e in self.writes if e.date and e.is_logged})
        self.new_dates = [date for date in self.dates if date not in self.events]

    def fingerprint(self) -> str:
        """Changes whenever the import would do anything other than what was previewed."""
        whole = ([each.pk for each in self.uploads], self.new_dates, sorted(self.counts.items()))
        digest = hashlib.sha256(repr(whole).encode())
        for entry in self.writes:
            before = entry.record and (
                entry.record.pk,
                stored.values_of(entry.record, entry.values),
            )
            facts = (entry.place.row, entry.date, entry.subject, entry.values, before)
            digest.update(repr(facts).encode())
        return digest.hexdigest()

    def _file_of(self, item: Result | Condition) -> Upload:
        return self._later_files.get(id(item), self.uploads[0])

    def _add(self, upload: Upload, outcome: str, remarks: list[Remark]) -> None:
        self.entries += [Entry(upload, outcome, remark.place, remark.text) for remark in remarks]

    def _on_clash(self) -> str | None:
        text = "Some values differ from those already recorded. What happens to the recorded ones?"
        # A log's figures have no replicates.
        choices = _CLASH_CHOICES if self._has_results else _CLASH_CHOICES[:2]
        return self.interview.ask("existing", "Differing values", text, choices, "replace")

    def _route(
        self, files: Sequence[tuple[Upload, ParsedFile]], results: list[Result]
    ) -> list[Condition]:
        """Plans what goes to the daily log, and returns what goes to events."""
        dates = sorted(c.date for _, parsed in files for c in parsed.conditions if c.date)
        if not dates:
            return []
        parameters, self.has_log = monitored.of_unit(self.unit)
        known = self.unit.events.filter(date__range=(dates[0], dates[-1]))
        sampled = {*known.values_list("date", flat=True), *(result.date for result in results)}
        router, conditions = Router(self.vocabulary, sampled, has_log=self.has_log), []
        for upload, parsed in files:
            routes = router.routes(parsed)
            conditions += routes.to_events
            self._add(upload, Outcome.SKIPPED, routes.skipped)
            if routes.to_log:
                self._plan_log(upload, routes.to_log, {each.key: each for each in parameters})
        return conditions

    def _plan_log(
        self, upload: Upload, conditions: list[Condition], parameters: dict[str, Any]
    ) -> None:
        dates = sorted(each.date for each in conditions if each.date)
        for known in self.unit.logged_days.filter(date__range=(dates[0], dates[-1])):
            self._logged_days.setdefault(known.date, known)
        for condition in conditions:
            assert condition.date
            key = self.vocabulary.figures[condition.name].logged_as
            parameter, day = parameters.get(key), self._logged_days.get(condition.date)
            subject = f"Daily log, {parameter.name if parameter else 'operating hours'}"
            item = replace(condition, name=key)
            entry = Entry(upload, Outcome.CREATED, item.place, "", item, subject, day)
            entry.is_logged = True
            self.entries.append(entry)
            try:
                text = entry.values[key] = logged_text(condition, parameter, self.unit.facility)
            except InputError as error:
                entry.outcome, entry.reason = Outcome.PROBLEM, str(error)
                continue
            old = day and stored.values_of(day, [key])[key]
            if old and stored.same_reading(old, text):
                entry.outcome = Outcome.UNCHANGED
            elif old:
                entry.outcome = Outcome.CHANGED
                self._settle_clash(entry)
        bod = {c.place.column: c.place for c in reversed(conditions) if c.name == "bod"}
        unsure = (
            place for name, place in bod.items() if not re.search("(?i)sol|s.?bod|filt", name)
        )
        self._add(upload, Outcome.NOTE, [Remark(place, DOUBTFUL_BOD) for place in unsure])

    def _plan_conditions(self, conditions: list[Condition], events: Any) -> None:
        by_zone = {(r.event_id, r.zone): r for r in ZoneReading.objects.filter(event__in=events)}
        inlets = self.vocabulary.inlet_names
        flows = InletReading.objects.filter(event__in=events) if inlets else ()
        by_inlet = {(r.event_id, r.inlet): r for r in flows}
        for condition in conditions:
            assert condition.date
            name, figure = condition.name, self.vocabulary.figures[condition.name]
            value: Any = condition.value
            if figure.kind == "number" and isinstance(value, Quantity):
                value = value.number
            event = self.events.get(condition.date)
            record: Record | None = (
                by_zone.get((event.pk, condition.zone)) if event and condition.zone else event
            )
            subject = (
                f"Zone {condition.zone}, {figure.in_a_sentence}" if condition.zone else figure.label
            )
            model: Any = ZoneReading if condition.zone else Event
            if name == "flow" and inlets:
                subject = f"Inlet {condition.inlet or 1}, flow"
            if condition.inlet:
                model, record = InletReading, event and by_inlet.get((event.pk, condition.inlet))
            upload, place, values = self._file_of(condition), condition.place, {name: value}
            entry = Entry(upload, Outcome.CREATED, place, "", condition, subject, record, values)
            self.entries.append(entry)
            if condition.zone and not self._fits_its_day(entry, condition.zone):
                continue
            try:
                model._meta.get_field(name).clean(value, None)
                if condition.zone and name == "aerators_running" and isinstance(value, int):
                    zone = self._zones.on(condition.date)[condition.zone - 1]
                    ZoneReading(aerators_running=value).check_against(zone)
            except ValidationError as error:
                entry.outcome = Outcome.PROBLEM
                entry.reason = f"{stored.shown(value)[:60]}: {' '.join(error.messages)}"
                continue
            old = getattr(record, name, None)
            if name == "wind":  # a wind and its height are replaced, kept and undone as one
                entry.values["wind_height"] = condition.height
            is_same = stored.same(old, value) and (
                not condition.height
                or stored.same(getattr(record, "wind_height", None), condition.height)
            )
            if is_same or (stored.is_blank(old) and stored.is_blank(value)):
                entry.outcome = Outcome.UNCHANGED
            elif not stored.is_blank(old):
                entry.outcome = Outcome.CHANGED
                self._settle_clash(entry)

    def _plan_results(self, results: list[Result], samples: Any) -> None:
        recorded: dict[object, list[Sample]] = defaultdict(list)
        for sample in samples.order_by("replicate").iterator(chunk_size=2000):
            if event := self._by_key.get(sample.event_id):
                recorded[event.date, sample.location, sample.compound, sample.run].append(sample)
        groups: dict[object, list[Result]] = defaultdict(list)
        for result in results:
            groups[result.date, result.location, result.compound, result.run].append(result)
        for key, group in groups.items():
            for result, sample, replicate in pair_up(group, recorded.get(key, []), self._on_clash):
                self._plan_result(result, sample, replicate)

    def _plan_result(self, result: Result, sample: Sample | None, replicate: int) -> None:
        compound = self.vocabulary.compounds[result.compound or ""]
        subject = f"{location_label(result.location or '')}, {compound.name}"
        if result.run > 1:
            subject += f", run {result.run}"
        if replicate > 1:
            subject += f", replicate {replicate}"
        upload, place, values = self._file_of(result), result.place, result_values(result, sample)
        entry = Entry(
            upload, Outcome.CREATED, place, "", result, subject, sample, values, replicate
        )
        self.entries.append(entry)
        kind, _, zone = (result.location or "").partition("-")
        if kind in ("zone", "vent") and not self._fits_its_day(
            entry, int(zone), result.location_name
        ):
            return
        if replicate > MAX_REPEATS:
            entry.outcome = Outcome.PROBLEM
            entry.reason = f"A sample has at most {MAX_REPEATS} replicates."
        elif sample and all(stored.same(getattr(sample, name), values[name]) for name in values):
            entry.outcome = Outcome.UNCHANGED
        elif sample and (sample.value or not sample.detected):
            entry.outcome = Outcome.CHANGED
            self._settle_clash(entry)
        level = self.vocabulary.non_detect_level
        has_other_limit_only = not values[level] and (result.mdl or result.reporting_limit)
        if entry.outcome in WRITING and not result.detected and has_other_limit_only:
            text = (
                f"This facility counts a non-detect at {dict(LIMIT_KINDS)[level].lower()}, which "
                "the row does not give. Enter it on the event before using the result."
            )
            self.entries.append(Entry(upload, Outcome.NOTE, place, text, result, subject))

    def _fits_its_day(self, entry: Entry, zone: int, name: str = "") -> bool:
        """Otherwise the entry becomes a problem. A former division is pointed out once."""
        assert entry.date
        if fault := self._zones.fault(entry.date, zone, name):
            entry.outcome, entry.reason = Outcome.PROBLEM, fault
        elif (remark := self._zones.remark(entry.date)) and remark not in self._remarks:
            self._remarks.add(remark)
            self.entries.append(Entry(entry.upload, Outcome.NOTE, entry.place, remark, entry.item))
        return not fault

    def _settle_clash(self, entry: Entry) -> None:
        if self._on_clash() != "replace":
            entry.reason = f"The recorded {entry.replaced} is kept; the file has {entry.text}."
            entry.outcome = Outcome.SKIPPED

    def _note_first_inlet(self) -> None:
        flows = (e for e in self.entries if e.subject == "Inlet 1, flow" and e.outcome in WRITING)
        for entry in {(e.upload.pk, e.place.column): e for e in flows}.values():
            if not names_first_inlet(entry.place):
                text = "The unit has several inlets, and this counts as the flow of inlet 1 alone. Do not import it if it is their total."
                self.entries.append(
                    Entry(entry.upload, Outcome.NOTE, entry.place, text, entry.item)
                )

    def _note_future_dates(self) -> None:
        by_day = {entry.date: entry for entry in self.entries if entry.date and not entry.is_logged}
        late = {day: e for day, e in by_day.items() if self.unit.facility.is_future(day)}
        text = "The date lies in the future. Check the year, and the order of day and month."
        self.entries += [
            Entry(e.upload, Outcome.NOTE, e.place, text, e.item) for e in late.values()
        ]
