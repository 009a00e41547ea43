"""Carrying out a previewed import: all of it or none."""

import datetime
import json
from collections import Counter
from collections.abc import Iterator
from copy import copy
from typing import Any

from django.template.defaultfilters import pluralize
from django.utils import timezone

from accounts.models import User
from facilities import batches, bulk, changes
from facilities.importing import memory, monitored, previews, stored
from facilities.importing.models import Line, Outcome, Upload, row_query
from facilities.importing.planning import WRITING, Entry, Plan
from facilities.models import (
    Event,
    InletReading,
    LoggedDay,
    PastZone,
    Record,
    Sample,
    Zone,
    ZoneReading,
)
from measures.errors import InputError
from readers.parsed import Condition, Result

SOURCE_SEPARATOR = "; "
_STALE = (
    "Nothing was imported: the records or the answers have changed since that preview. "
    "Check this one, which is up to date, and import again."
)
_LINE_TOLD = (
    "upload_id",
    "outcome",
    "table",
    "row",
    "column",
    "date",
    "subject",
    "text",
    "replaced",
)
_LINE_WRITTEN = ("before", "after", "model", "record_key", "event_key", "made_event")
_encode = json.JSONEncoder(default=str).encode  # the text of `stored.as_json`
_Written = tuple[bulk.Row, Record, Event]


class StalePreview(InputError):
    pass


def commit(
    upload: Upload, fingerprint: str, user: User | None, *, skip_problems: bool = False
) -> None:
    """Imports the file together with those that were sent with it."""
    unit = upload.unit
    vocabulary = memory.vocabulary_of(unit.facility, unit)
    files = [previews.parse(each, vocabulary, to_commit=True) for each in upload.together()]

    def check_current() -> None:
        now = Upload.objects.select_related("unit__facility").filter(pk=upload.pk).first()
        if now is None or now.state != Upload.State.PREVIEW:
            raise InputError("This file has been imported already, or discarded.")
        answers = [(each.pk, memory.answers_for(each, vocabulary)) for each in now.together()]
        is_same = vocabulary == memory.vocabulary_of(now.unit.facility, now.unit)
        if not is_same or answers != [(f.upload.pk, f.parsed.interview.answers) for f in files]:
            raise StalePreview(_STALE)

    def prepare() -> _Writer:
        check_current()
        plan = previews.plan_of(files, vocabulary)
        if plan is None or plan.fingerprint() != fingerprint:
            raise StalePreview(_STALE)
        if plan.counts[Outcome.PROBLEM] and not skip_problems:
            raise InputError(
                "Nothing was imported: some cells cannot be read. Correct the file and send it "
                "again, or choose to import without them."
            )
        if not plan.writes:
            raise InputError("Nothing was imported: the file holds nothing new.")
        return _Writer(plan)

    with batches.locked_after(
        prepare, unit.facility_id, [*stored.MODELS.values(), Zone, PastZone]
    ) as writer:
        check_current()
        writer.write(user)
        for file in files:
            _mark_imported(file, writer.plan, user)


def _mark_imported(file: previews.SentFile, plan: Plan, user: User | None) -> None:
    upload = copy(file.upload)  # the caller's stays as it was, should the transaction fail
    upload.state, upload.user, upload.at = Upload.State.IMPORTED, user, timezone.now()
    upload.summary = summarize([entry for entry in plan.writes if entry.upload is file.upload])
    upload.answers = {q.key: q.answer for q in file.questions if not q.is_presumed}
    upload.layout = file.layout
    upload.save()
    facts = {"sha256": upload.sha256, "summary": upload.summary}
    changes.log(plan.unit.facility, user, "imported", upload, None, facts)


def summarize(writes: list[Entry]) -> str:
    if not writes:
        return "Nothing new"
    outcomes = Counter(entry.outcome for entry in writes)
    counts = [
        f"{outcomes[outcome]:,} {word} value{pluralize(outcomes[outcome])}"
        for outcome, word in ((Outcome.CREATED, "new"), (Outcome.CHANGED, "changed"))
        if outcomes[outcome]
    ]
    dates = {date for entry in writes if (date := entry.date)}
    first, last = min(dates), max(dates)
    days = f"{len(dates):,} days, {first} to {last}" if first != last else str(first)
    return f"{' and '.join(counts)} on {days}"


def join_sources(sources: list[str]) -> str:
    """The latest sources that fit in an event's field."""
    sources = list(dict.fromkeys(filter(None, sources)))
    while len(SOURCE_SEPARATOR.join(sources)) > 500:
        del sources[0]
    return SOURCE_SEPARATOR.join(sources)


class _Writer:
    """Makes every record and line ready, so that `write` has little to do under the lock."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.row_pages = plan, {each.pk: each.row_page() for each in plan.uploads}
        self.made = {date: Event(unit=plan.unit, date=date) for date in plan.new_dates}
        self.events = plan.events | self.made
        self.make_sample = batches.maker(Sample)
        self.readings: dict[object, Record] = {}
        self.new: dict[type[Record], list[Record]] = {m: [] for m in stored.MODELS.values()}
        self.new[Event] += self.made.values()
        self.old: dict[Record, changes.Values] = {}  # each as it was before the import
        self.days: dict[datetime.date, LoggedDay] = {}
        self.logged = [self._logged(entry) for entry in plan.writes if entry.is_logged]
        figures = (e for e in plan.writes if isinstance(e.item, Condition) and not e.is_logged)
        self.written = list(map(self._condition, figures))
        self.written += [self._result(e) for e in plan.writes if isinstance(e.item, Result)]
        self.others = [self._told(e) for e in plan.entries if e.outcome not in WRITING]
        self.batches: list[batches.Alteration | batches.Creation] = []
        for model, new in self.new.items():
            old = (pair for pair in self.old.items() if type(pair[0]) is model)
            self.batches += [batches.Alteration(old), batches.Creation(new)]

    def write(self, user: User | None) -> None:
        for batch in self.batches:
            batch.write(self.plan.unit.facility_id, user)
        if self.days:
            keys = {key for day in self.days.values() for key in day.readings}
            monitored.begin_log(self.plan.unit, keys, user)
            days = [self.days[date] for date in sorted(self.days)]
            changes.save_many(self.plan.unit.facility, days, user)
        bulk.insert(Line, (*_LINE_TOLD, *_LINE_WRITTEN), self._lines())

    def _lines(self) -> Iterator[bulk.Row]:
        for told, record, event in self.written:
            yield (*told, record._meta.model_name, record.pk, event.pk, event.date in self.made)
        for told, day in self.logged:
            yield (*told, day._meta.model_name, day.pk, None, False)
        for told in self.others:
            yield (*told, None, None, "", None, None, False)

    def _condition(self, entry: Entry) -> _Written:
        assert isinstance(entry.item, Condition) and entry.date
        event = self.events[entry.date]
        record = self._reading(entry, event) if entry.zone or entry.inlet else event
        before = _encode(stored.values_of(record, entry.values))
        told = (*self._told(entry), before, _encode(entry.values))
        self._alter(record, entry.values)
        sources = [*event.source.split(SOURCE_SEPARATOR), entry.upload.source(entry.place)]
        self._alter(event, {"source": join_sources(sources), "source_url": self._url(entry)})
        return told, record, event

    def _logged(self, entry: Entry) -> tuple[bulk.Row, LoggedDay]:
        assert entry.date
        if entry.date not in self.days:
            known = entry.record if isinstance(entry.record, LoggedDay) else None
            self.days[entry.date] = known or LoggedDay(unit=self.plan.unit, date=entry.date)
        day = self.days[entry.date]
        before = _encode(stored.values_of(day, entry.values))
        told = (*self._told(entry), before, _encode(entry.values))
        stored.assign(day, entry.values)
        sources = [*day.source.split(SOURCE_SEPARATOR), entry.upload.source(entry.place)]
        day.source, day.source_url = join_sources(sources), self._url(entry)
        return told, day

    def _reading(self, entry: Entry, event: Event) -> Record:
        key = entry.date, entry.zone, entry.inlet
        if key not in self.readings:
            self.readings[key] = reading = entry.record or (
                InletReading(event=event, inlet=entry.inlet)
                if entry.inlet
                else ZoneReading(event=event, zone=entry.zone or 0)
            )
            self.new[type(reading)] += [] if entry.record else [reading]
        return self.readings[key]

    def _result(self, entry: Entry) -> _Written:
        result = entry.item
        assert isinstance(result, Result) and result.date
        event, told, before = self.events[result.date], self._told(entry), None
        values = entry.values | {
            "compound": result.compound,
            "run": result.run,
            "replicate": entry.replicate,
            "source": entry.upload.source(entry.place),
            "source_url": self._url(entry),
        }
        if sample := entry.record:
            before = _encode(stored.values_of(sample, values))
            self._alter(sample, values)
        else:
            sample = self.make_sample(values | {"event": event, "location": result.location})
            self.new[Sample].append(sample)
        return (*told, before, _encode(values)), sample, event

    def _alter(self, record: Record, values: dict[str, Any]) -> None:
        if record.pk and record not in self.old:
            self.old[record] = changes.snapshot(record)
        stored.assign(record, values)

    def _url(self, entry: Entry) -> str:
        url = self.row_pages[entry.upload.pk] + row_query(entry.place)
        return url if len(url) <= 200 else entry.upload.get_absolute_url()

    def _told(self, entry: Entry) -> bulk.Row:
        """What a line says of its cell, in the order of `_LINE_TOLD`."""
        date, place = entry.date and entry.date.isoformat(), entry.place
        where = (place.table, place.row, place.column, date)
        return (entry.upload.pk, entry.outcome, *where, entry.subject, entry.text, entry.replaced)
