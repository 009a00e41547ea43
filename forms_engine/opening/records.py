"""The parts of a Study as records of a facility, validated and logged like any others."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.core.exceptions import ValidationError

from accounts.models import User
from facilities import changes, models, zones
from facilities.compounds import compounds_for
from facilities.zone_history import state_of
from forms_engine import monitoring_records
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.entries import ROW_LABEL
from forms_engine.core.study import inputs as plain
from forms_engine.core.study.file import to_json
from forms_engine.editing.requests import Upload
from forms_engine.editing.saving import keep_named_files
from forms_engine.editing.texts import storable
from forms_engine.methods.monitoring.terms import REPORT
from forms_engine.models import Attachment, Evaluation
from forms_engine.studies import mirrored
from measures.compounds import SOURCES, Compound
from measures.errors import InputError

UNSIGNED = "From a study file, not signed in this installation"


def save_all(
    facility: models.Facility, records: Sequence[models.Record], user: User | None
) -> None:
    _validate(records)
    changes.save_many(facility, records, user)


def _validate(records: Sequence[models.Record]) -> None:
    for record in records:
        try:
            changes.validate(record)
        except ValidationError as error:
            field, messages = (
                next(iter(error.message_dict.items()))
                if hasattr(error, "error_dict")
                else ("", error.messages)
            )
            day = (
                f" of {record.event}"
                if isinstance(record, models.Sample | models.ZoneReading | models.InletReading)
                else ""
            )
            place = f"The {record._meta.verbose_name} “{str(record)[:60]}”{day}, {field}".rstrip(
                ", "
            )
            raise InputError(f"{place}: {' '.join(messages)}") from None


def add_compounds(
    facility: models.Facility, compounds: Iterable[Compound], user: User | None
) -> None:
    """Adds what the facility does not know. A figure that it has is never replaced."""
    known, own = compounds_for(facility), {each.key: each for each in facility.compounds.all()}
    records = []
    for compound in compounds:
        lacking = {
            name: figure
            for name in SOURCES
            if (figure := getattr(compound, name)) is not None
            and getattr(known.get(compound.key), name, None) is None
        }
        if lacking or compound.key not in known:
            record = own.get(compound.key) or models.Compound(
                facility=facility, key=compound.key, name=compound.name, cas=compound.cas
            )
            vars(record).update(lacking)
            record.source = "; ".join(dict.fromkeys(filter(None, (record.source, compound.source))))
            records.append(record)
    save_all(facility, records, user)


def add_unit(
    facility: models.Facility, unit: plain.TreatmentUnit, user: User | None
) -> models.TreatmentUnit:
    """With its zones, inlets, streams, recovery studies and sampling record."""
    fields = mirrored(plain.TreatmentUnit, unit, *plain.UNIT_PARTS)
    made = models.TreatmentUnit(facility=facility, **fields)
    save_all(facility, [made], user)
    parts: list[models.Record] = [
        models.Zone(unit=made, number=number, **mirrored(plain.Zone, zone))
        for number, zone in enumerate(unit.zones, 1)
    ]
    parts += [
        models.Inlet(unit=made, number=number, **mirrored(plain.Inlet, inlet))
        for number, inlet in enumerate(unit.inlets, 2)
    ]
    parts += [
        models.Stream(
            unit=made,
            **mirrored(plain.Stream, stream, "concentrations"),
            concentrations=to_json(stream.concentrations),
        )
        for stream in unit.streams
    ]
    parts += [
        models.Recovery(
            unit=made,
            **mirrored(plain.Recovery, recovery, "spikes", "locations"),
            spikes=[mirrored(plain.Spike, spike) for spike in recovery.spikes],
            locations=list(recovery.locations),
        )
        for recovery in unit.recoveries
    ]
    if unit.sampling:
        parts.append(models.Sampling(unit=made, **mirrored(plain.Sampling, unit.sampling)))
    save_all(facility, parts, user)
    for change in unit.changes:
        _add_change(made, change, user)
    return made


def _add_change(unit: models.TreatmentUnit, change: plain.ZoneChange, user: User | None) -> None:
    given = [
        models.Zone(unit=unit, number=n, **mirrored(plain.Zone, zone))
        for n, zone in enumerate(change.zones, 1)
    ]
    _validate(given)
    if change.new_division:
        zones.replace_zones(unit, given, user, since=change.date)
        return
    for stored, zone in zip(unit.zones.all(), given, strict=True):
        vars(stored).update(state_of(zone))
        zones.save_zone(stored, user, since=change.date)


def add_determination(
    unit: models.TreatmentUnit, given: plain.Determination, user: User | None
) -> None:
    """Anybody can write a file, so its word counts as an approval on paper, and says so."""
    reference = given.reference
    if not reference.startswith(UNSIGNED):
        reference = f"{UNSIGNED}: {reference}".removesuffix(": ")
    record = models.Determination(
        unit=unit,
        kind=given.kind,
        data=to_json(given.data),
        reference=reference[:500],
        date=given.date,
    )
    save_all(unit.facility, [record], user)


def add_events(
    unit: models.TreatmentUnit, events: Sequence[plain.Event], user: User | None
) -> None:
    made = [models.Event(unit=unit, **mirrored(plain.Event, e, *plain.EVENT_PARTS)) for e in events]
    save_all(unit.facility, made, user)
    pairs = list(zip(made, events, strict=True))
    parts: list[models.Record] = [
        models.ZoneReading(event=stored, **mirrored(plain.ZoneReading, reading))
        for stored, event in pairs
        for reading in event.zones
    ]
    parts += [
        models.InletReading(event=stored, **mirrored(plain.InletReading, reading))
        for stored, event in pairs
        for reading in event.inlets
    ]
    parts += [
        models.Sample(event=stored, **mirrored(plain.Sample, sample))
        for stored, event in pairs
        for sample in event.samples
    ]
    save_all(unit.facility, parts, user)


def add_evaluation(
    unit: models.TreatmentUnit,
    study: plain.Study,
    result: Result,
    uploads: Sequence[Upload],
    user: User | None,
) -> Evaluation:
    evaluation = Evaluation(
        unit=unit,
        procedure=study.procedure,
        title=study.title or result.title,
        compounds=list(study.evaluated),
        events=sorted(str(event.date) for event in study.events),
        entries=to_json(
            {key: _as_stored(key, sheet, result) for key, sheet in study.entries.items()}
        ),
        answers=dict(study.answers),
        answered_figures=_answered_figures(study, result),
    )
    if study.monitoring and (period := study.monitoring.period) and study.procedure == REPORT:
        monitoring_records.add(unit, study.monitoring, user)
        evaluation.period_first, evaluation.period_last = period.first, period.last
    save_all(unit.facility, [evaluation], user)
    data = {upload.sha256: upload.data for upload in uploads}
    supporting = [
        Attachment(
            evaluation=evaluation,
            **mirrored(plain.Attachment, file, "holds"),
            holds=list(file.holds),
            data=data[file.sha256],
        )
        for file in study.attachments
        if file.holds
    ]
    save_all(unit.facility, supporting, user)
    keep_named_files(evaluation, uploads, user)
    return evaluation


def _answered_figures(study: plain.Study, result: Result) -> dict[str, str]:
    """An answer that comes without figures is an answer to the file's own data, and to no other."""
    now = {finding.key: finding.figures for finding in result.findings}
    return {key: study.answered_figures.get(key, now.get(key, "")) for key in study.answers}


def _as_stored(key: str, entries: plain.SheetEntries, result: Result) -> plain.SheetEntries:
    """A row that the procedure decides gets its name, as it does when it is typed on a page."""
    sheet, rows = result.sheet(key), entries.rows
    if sheet and sheet.fixed_rows and all(ROW_LABEL not in row for row in rows):
        rows = tuple(
            {**row, ROW_LABEL: plain.Entry(sheet.row_label(number))}
            for number, row in enumerate(rows[: len(sheet.rows)], 1)
            if row
        )

    def kept(entry: plain.Entry) -> plain.Entry:
        return replace(entry, value=storable(entry.value)) if type(entry.value) is float else entry

    return plain.SheetEntries(
        {name: kept(entry) for name, entry in entries.lines.items()},
        tuple({name: kept(entry) for name, entry in row.items()} for row in rows),
    )
