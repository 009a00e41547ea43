"""Carrying out a previewed import: all of it or none."""

import json
from collections.abc import Iterator
from typing import Any

from django.template.defaultfilters import pluralize
from django.utils import timezone

from accounts.models import User
from facilities import batches, bulk, changes
from facilities.importing import last_preview, memory, stored
from facilities.importing.models import Line, Outcome, Upload, row_query
from facilities.importing.planning import WRITING, Entry, Plan
from facilities.models import Event, Record, Sample, Zone, ZoneReading
from measures.errors import InputError
from readers.parsed import Condition, Place, Result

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
    unit = upload.unit
    vocabulary = memory.vocabulary_of(unit.facility, unit)
    answers = memory.answers_for(upload, vocabulary)
    parsed = last_preview.take_or_parse(upload, answers, vocabulary)

    def current() -> Upload:
        now = Upload.objects.select_related("unit__facility").get(pk=upload.pk)
        if now.state != Upload.State.PREVIEW:
            raise InputError("This file has been imported already.")
        is_same = vocabulary == memory.vocabulary_of(now.unit.facility, now.unit)
        if not is_same or answers != memory.answers_for(now, vocabulary):
            raise StalePreview(_STALE)
        return now

    def prepare() -> _Writer:
        now, plan = current(), Plan(unit, parsed, vocabulary)
        if parsed.interview.open or plan.fingerprint() != fingerprint:
            raise StalePreview(_STALE)
        if plan.counts[Outcome.PROBLEM] and not skip_problems:
            raise InputError(
                "Nothing was imported: some cells cannot be read. Correct the file and send it "
                "again, or choose to import without them."
            )
        if not plan.writes:
            raise InputError("Nothing was imported: the file holds nothing new.")
        return _Writer(now, plan)

    with batches.locked_after(prepare, unit.facility_id, [*stored.MODELS.values(), Zone]) as writer:
        upload, plan = current(), writer.plan
        writer.write(user)
        upload.state, upload.user, upload.at = Upload.State.IMPORTED, user, timezone.now()
        upload.summary = summarize(plan)
        asked = parsed.interview.asked.values()
        upload.answers = {q.key: q.answer for q in asked if not q.is_presumed}
        upload.save()
        facts = {"sha256": upload.sha256, "summary": upload.summary}
        changes.log(unit.facility, user, "imported", upload, None, facts)


def summarize(plan: Plan) -> str:
    counts = [
        f"{plan.counts[outcome]:,} {word} value{pluralize(plan.counts[outcome])}"
        for outcome, word in ((Outcome.CREATED, "new"), (Outcome.CHANGED, "changed"))
        if plan.counts[outcome]
    ]
    first, last = plan.dates[0], plan.dates[-1]
    days = f"{len(plan.dates):,} days, {first} to {last}" if first != last else str(first)
    return f"{' and '.join(counts)} on {days}"


def join_sources(sources: list[str]) -> str:
    """The latest sources that fit in an event's field."""
    sources = list(dict.fromkeys(filter(None, sources)))
    while len(SOURCE_SEPARATOR.join(sources)) > 500:
        del sources[0]
    return SOURCE_SEPARATOR.join(sources)


class _Writer:
    """Makes every record and line ready, so that `write` has little to do under the lock."""

    def __init__(self, upload: Upload, plan: Plan) -> None:
        self.upload, self.plan, self.row_page = upload, plan, upload.row_page()
        self.made = {date: Event(unit=plan.unit, date=date) for date in plan.new_dates}
        self.events = plan.events | self.made
        self.make_sample = batches.maker(Sample)
        self.readings: dict[object, Record] = {}
        self.new: dict[type[Record], list[Record]] = {m: [] for m in stored.MODELS.values()}
        self.new[Event] += self.made.values()
        self.old: dict[Record, changes.Values] = {}  # each as it was before the import
        self.written = [self._condition(e) for e in plan.writes if isinstance(e.item, Condition)]
        self.written += [self._result(e) for e in plan.writes if isinstance(e.item, Result)]
        self.others = [self._told(e) for e in plan.entries if e.outcome not in WRITING]
        self.batches: list[batches.Alteration | batches.Creation] = []
        for model, new in self.new.items():
            old = (pair for pair in self.old.items() if type(pair[0]) is model)
            self.batches += [batches.Alteration(old), batches.Creation(new)]

    def write(self, user: User | None) -> None:
        for batch in self.batches:
            batch.write(self.plan.unit.facility_id, user)
        bulk.insert(Line, (*_LINE_TOLD, *_LINE_WRITTEN), self._lines())

    def _lines(self) -> Iterator[bulk.Row]:
        for told, record, event in self.written:
            yield (*told, record._meta.model_name, record.pk, event.pk, event.date in self.made)
        for told in self.others:
            yield (*told, None, None, "", None, None, False)

    def _condition(self, entry: Entry) -> _Written:
        assert isinstance(entry.item, Condition) and entry.date
        event, zone = self.events[entry.date], entry.item.zone
        record: Record = event
        if zone:
            if (entry.date, zone) not in self.readings:
                self.readings[entry.date, zone] = entry.record or ZoneReading(
                    event=event, zone=zone
                )
                self.new[ZoneReading] += [] if entry.record else [self.readings[entry.date, zone]]
            record = self.readings[entry.date, zone]
        before = _encode(stored.values_of(record, entry.values))
        told = (*self._told(entry), before, _encode(entry.values))
        self._alter(record, entry.values)
        sources = [*event.source.split(SOURCE_SEPARATOR), self.upload.source(entry.place)]
        self._alter(event, {"source": join_sources(sources), "source_url": self._url(entry.place)})
        return told, record, event

    def _result(self, entry: Entry) -> _Written:
        result = entry.item
        assert isinstance(result, Result) and result.date
        event, told, before = self.events[result.date], self._told(entry), None
        values = entry.values | {
            "compound": result.compound,
            "run": result.run,
            "replicate": entry.replicate,
            "source": self.upload.source(entry.place),
            "source_url": self._url(entry.place),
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

    def _url(self, place: Place) -> str:
        url = self.row_page + row_query(place)
        return url if len(url) <= 200 else self.upload.get_absolute_url()

    def _told(self, entry: Entry) -> bulk.Row:
        """What a line says of its cell, in the order of `_LINE_TOLD`."""
        date, place = entry.date and entry.date.isoformat(), entry.place
        where = (place.table, place.row, place.column, date)
        return (self.upload.pk, entry.outcome, *where, entry.subject, entry.text, entry.replaced)
