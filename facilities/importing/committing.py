"""Carrying out a previewed import: all of it or none."""

from collections.abc import Iterator
from itertools import islice

from django.template.defaultfilters import pluralize
from django.utils import timezone

from accounts.models import User
from facilities import chain, changes
from facilities.importing import memory, stored
from facilities.importing.models import Line, Outcome, Upload, row_query
from facilities.importing.planning import WRITING, Entry, Plan
from facilities.models import Event, Record, Sample, ZoneReading
from measures.errors import InputError
from readers.labs_and_logs.events import read_events
from readers.parsed import Condition, Place, Result

SOURCE_SEPARATOR = "; "
_BATCH = 2000


class StalePreview(InputError):
    pass


def commit(
    upload: Upload, fingerprint: str, user: User | None, *, skip_problems: bool = False
) -> None:
    unit = upload.unit
    vocabulary = memory.vocabulary_of(unit.facility, unit)
    answers = memory.answers_for(upload, vocabulary)
    parsed = read_events(upload.content(), answers, vocabulary)  # slow, so before the lock
    with chain.locked(unit.facility_id):
        upload = Upload.objects.select_related("unit__facility").get(pk=upload.pk)
        if upload.state != Upload.State.PREVIEW:
            raise InputError("This file has been imported already.")
        is_current = vocabulary == memory.vocabulary_of(unit.facility, upload.unit)
        is_current = is_current and answers == memory.answers_for(upload, vocabulary)
        plan = Plan(unit, parsed, vocabulary) if is_current else None
        if plan is None or parsed.interview.open or plan.fingerprint() != fingerprint:
            raise StalePreview(
                "Nothing was imported: the records or the answers have changed since that "
                "preview. Check this one, which is up to date, and import again."
            )
        if plan.counts[Outcome.PROBLEM] and not skip_problems:
            raise InputError(
                "Nothing was imported: some cells cannot be read. Correct the file and send it "
                "again, or choose to import without them."
            )
        if not plan.writes:
            raise InputError("Nothing was imported: the file holds nothing new.")
        _Writer(upload, plan, user).write()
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
    def __init__(self, upload: Upload, plan: Plan, user: User | None) -> None:
        self.upload, self.plan, self.user = upload, plan, user
        self.events = plan.events | {
            date: Event(unit=plan.unit, date=date) for date in plan.new_dates
        }
        self.new_dates = set(plan.new_dates)
        self.row_page = upload.row_page()

    def write(self) -> None:
        conditions = [e for e in self.plan.writes if isinstance(e.item, Condition)]
        self._write_conditions(conditions)
        results = (e for e in self.plan.writes if isinstance(e.item, Result))
        for batch in _batches(results):
            self._write_results(batch)
        for batch in _batches(e for e in self.plan.entries if e.outcome not in WRITING):
            Line.objects.bulk_create(map(self._line, batch), batch_size=500)

    def _write_conditions(self, entries: list[Entry]) -> None:
        readings: dict[object, Record] = {}
        written = []
        for entry in entries:
            assert isinstance(entry.item, Condition) and entry.date
            event, zone = self.events[entry.date], entry.item.zone
            record: Record = event
            if zone:
                if (entry.date, zone) not in readings:
                    readings[entry.date, zone] = entry.record or ZoneReading(zone=zone)
                record = readings[entry.date, zone]
                record.event = event  # type: ignore[attr-defined]
            line = self._line(entry)
            line.before = stored.as_json(stored.values_of(record, entry.values))
            line.after = stored.as_json(entry.values)
            stored.assign(record, entry.values)
            sources = [*event.source.split(SOURCE_SEPARATOR), self.upload.source(entry.place)]
            event.source, event.source_url = join_sources(sources), self._url(entry.place)
            written.append((line, record))
        self._save([*self.events.values(), *readings.values()], written)

    def _write_results(self, entries: list[Entry]) -> None:
        written: list[tuple[Line, Record]] = []
        for entry in entries:
            result, line = entry.item, self._line(entry)
            assert isinstance(result, Result) and result.date
            values = entry.values | {
                "compound": result.compound,
                "run": result.run,
                "replicate": entry.replicate,
                "source": self.upload.source(entry.place),
                "source_url": self._url(entry.place),
            }
            line.after = stored.as_json(values)
            if sample := entry.record:
                line.before = stored.as_json(stored.values_of(sample, values))
                stored.assign(sample, values)
                sample.event = self.events[result.date]  # type: ignore[attr-defined]
            else:
                sample = Sample(
                    event=self.events[result.date], location=result.location or "", **values
                )
            written.append((line, sample))
        self._save([sample for _, sample in written], written)

    def _save(self, records: list[Record], written: list[tuple[Line, Record]]) -> None:
        changes.save_many(self.plan.unit.facility, records, self.user)
        for line, record in written:
            assert line.date
            line.model, line.record_key = str(record._meta.model_name), record.pk
            line.event_key, line.made_event = self.events[line.date].pk, line.date in self.new_dates
        Line.objects.bulk_create([line for line, _ in written], batch_size=500)

    def _url(self, place: Place) -> str:
        url = self.row_page + row_query(place)
        return url if len(url) <= 200 else self.upload.get_absolute_url()

    def _line(self, entry: Entry) -> Line:
        return Line(
            upload_id=self.upload.pk,
            outcome=entry.outcome,
            table=entry.place.table,
            row=entry.place.row,
            column=entry.place.column,
            date=entry.date,
            subject=entry.subject,
            text=entry.text,
            replaced=entry.replaced,
        )


def _batches(entries: Iterator[Entry]) -> Iterator[list[Entry]]:
    while batch := list(islice(entries, _BATCH)):
        yield batch
