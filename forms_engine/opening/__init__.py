"""Opens a study file in a facility: all or nothing, as a new unit, and with equal results."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from accounts.models import User
from facilities import chain, changes
from facilities.compounds import compounds_for
from facilities.models import Facility
from forms_engine.core.results.result import Result
from forms_engine.core.results.result_json import differences, result_to_json
from forms_engine.core.study.file import study_to_json
from forms_engine.core.study.inputs import (
    FACTOR_CONFIRMATION,
    Attachment,
    Entry,
    Limit,
    SheetEntries,
    Study,
)
from forms_engine.editing.requests import Upload
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.opening import records
from forms_engine.studies import build_study, mirrored, plain_facility
from measures.compounds import SOURCES
from measures.errors import InputError

# The others are the history of signed tests, which a file cannot bring along.
_DETERMINATIONS = ("mixing", "characterization")


class ResultsDiffer(InputError):
    """The facility's own settings or compounds would change the study's result."""


def open_study(
    facility: Facility,
    study: Study,
    user: User | None,
    uploads: Sequence[Upload] = (),
    *,
    name: str = "",
    accept_differences: bool = False,
) -> tuple[Evaluation, list[str]]:
    """The new evaluation, and what its opener should know. `uploads` are the study's attachments."""
    _check_storable(study)
    study, notes = with_files_at_hand(study, uploads)
    # Anybody can write a file, so its word confirms nothing here.
    confirmation = {name: getattr(facility, name) for name in FACTOR_CONFIRMATION}
    study = replace(study, facility=replace(study.facility, **confirmation))
    result = evaluate(study)
    for finding in result.findings:
        if finding.code == "too-large":
            raise InputError(finding.message)
    with chain.locked(facility.pk):
        facility = Facility.objects.get(pk=facility.pk)
        notes += _adopt_settings(facility, study, user)
        records.add_compounds(facility, study.compounds, user)
        unit = records.add_unit(
            facility, replace(study.unit, name=_free_name(facility, study)), user
        )
        for kind in _DETERMINATIONS:
            if given := study.unit.determination(kind):
                records.add_determination(unit, given, user)
                notes.append(
                    f"The unit's {kind} determination is marked as not signed in this installation."
                )
        records.add_events(unit, (*study.other_events, *study.events), user)
        evaluation = records.add_evaluation(unit, study, result, uploads, user)
        notes += _compare(facility, study, result, evaluation, accept_differences)
        changes.log(facility, user, "opened a study file as", evaluation, None, {"file": name})
    return evaluation, notes


def _check_storable(study: Study) -> None:
    """Keys, and a determination's data, are not checked by the file's reader."""
    try:
        text = json.dumps(study_to_json(study), allow_nan=False, ensure_ascii=False)
        text.encode()
    except (ValueError, RecursionError):
        raise InputError(
            "The study file holds a number that is not finite, or a character that is not text."
        ) from None
    if "\\u0000" in text.replace("\\\\", ""):
        raise InputError("The study file holds a character that is not text.")


def with_files_at_hand(study: Study, uploads: Sequence[Upload]) -> tuple[Study, list[str]]:
    """A line whose file did not come along is emptied, so that it shows as missing."""
    at_hand = {upload.sha256: upload for upload in uploads}
    lacking = {f.sha256: f.name for f in study.attachments if f.sha256 not in at_hand}
    named = (
        v
        for sheet in evaluate(study).sheets
        for v in sheet.values()
        if v.line and v.line.kind == "file"
    )
    unlisted = {str(v.plain) for v in named if v.known} - at_hand.keys() - lacking.keys()
    lacking |= dict.fromkeys(unlisted, "an unnamed file")

    def kept(entries: Mapping[str, Entry]) -> dict[str, Entry]:
        return {key: entry for key, entry in entries.items() if entry.value not in lacking}

    entries = {
        key: SheetEntries(kept(sheet.lines), tuple(map(kept, sheet.rows)))
        for key, sheet in study.entries.items()
    }
    holds = {file.sha256: file.holds for file in study.attachments}
    files = tuple(
        Attachment(sha256, file.name, len(file.data), holds.get(sha256, ()))
        for sha256, file in at_hand.items()
    )
    notes = [
        f"The attachment “{name}” did not come with the file. Attach it again "
        + ("under Descriptions and attachments." if holds.get(sha256) else "on its form.")
        for sha256, name in lacking.items()
    ]
    return replace(study, entries=entries, attachments=files), notes


def _adopt_settings(facility: Facility, study: Study, user: User | None) -> list[str]:
    """Only a facility with no units and no limit yet takes the file's."""
    own, given = plain_facility(facility), study.facility
    if facility.units.exists() or own.limit not in (Limit(), given.limit):
        return []
    version = facility.version
    vars(facility).update(mirrored(Limit, given.limit), non_detect_level=given.non_detect_level)
    facility.made_up |= given.made_up
    records.save_all(facility, [facility], user)
    return ["The facility has taken its limit and settings from the file."] * (
        facility.version != version
    )


def _free_name(facility: Facility, study: Study) -> str:
    name = study.unit.name[:170]
    if study.facility.made_up and not facility.made_up:
        name += " (made-up data)"
    taken = set(facility.units.values_list("name", flat=True))
    return next(
        n for n in (name, *(f"{name} ({k})" for k in range(2, len(taken) + 2))) if n not in taken
    )


def _compare(
    facility: Facility, study: Study, result: Result, evaluation: Evaluation, accepted: bool
) -> list[str]:
    then, now = result_to_json(result), result_to_json(evaluate(build_study(evaluation)))
    if not (differences(then, now) or differences(now, then)):
        return []
    causes = (
        "; ".join(_causes(facility, study)) or "the file holds data that a unit's record cannot"
    )
    if not accepted:
        raise ResultsDiffer(f"The results here would differ from the file's, because {causes}.")
    return [f"The results differ from the file's, because {causes}."]


def _causes(facility: Facility, study: Study) -> Iterator[str]:
    own, known = plain_facility(facility), compounds_for(facility)
    if own.limit != study.facility.limit:
        yield "this facility states another limit"
    if own.non_detect_level != study.facility.non_detect_level:
        yield "this facility counts non-detects at another level"
    for compound in study.compounds:
        if any(getattr(compound, name) != getattr(known[compound.key], name) for name in SOURCES):
            yield f"the figures for {compound.name} differ"
