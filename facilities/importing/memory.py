"""Asking once: the answers that a facility has given, and the names that a unit has."""

from collections.abc import Mapping

from django.db.models import Q

from accounts.models import User
from facilities import chain, changes, zones
from facilities.compounds import compounds_for
from facilities.importing import monitored
from facilities.importing.models import Answer, Upload
from facilities.models import Facility, TreatmentUnit
from facilities.zone_history import ZoneHistory
from measures.compounds import listed_compounds
from measures.units import KINDS
from readers.cells.figures import EVENT_FIGURES
from readers.cells.names import Vocabulary
from readers.cells.table import fold
from readers.labs_and_logs.matching import (
    LIMIT_KINDS,
    WHOLE_UNIT,
    compound_choices,
    location_choices,
    unit_choices,
)
from readers.labs_and_logs.quality import KEEP_OR_SKIP, SAMPLE_KINDS
from readers.parsed import QC, SKIP, Choices, Question
from readers.tables.layout import AUTOMATIC, column_choices

TOPICS = {
    "location": "Location",
    "compound": "Compound",
    "unit": "Unit",
    "column": "Column",
    "sample-type": "Sample type",
    "sample-name": "Part of a sample's name",
    "qualifier": "Qualifier",
    "limit": "Limit of a non-detect",
    "wind-height": "Anemometer height",
}
_LONGEST_KEY = 300


def vocabulary_of(facility: Facility, unit: TreatmentUnit | None) -> Vocabulary:
    own = [c for key, c in compounds_for(facility).items() if key not in listed_compounds()]
    if unit is None:
        return Vocabulary(own, figures=EVENT_FIGURES)
    history, inlets = ZoneHistory(unit), list(unit.inlets.all())
    ever = sorted(history.ever(), key=lambda zone: zone.number)  # a file may be of any day
    locations = [
        "inlet",
        *(inlet.location for inlet in inlets),
        *(["recycle"] if unit.has_recycle else []),
        *(f"zone-{zone.number}" for zone in ever),
        "outlet",
        *(f"vent-{zone.number}" for zone in ever if zone.covered),
    ]
    return Vocabulary(
        own,
        [zone.name for zone in history.present],
        list(dict.fromkeys(locations)),
        facility.non_detect_level,
        [inlet.name for inlet in inlets],
        monitored.figures_with(monitored.of_unit(unit).parameters),
    )


def answers_for(upload: Upload, vocabulary: Vocabulary) -> dict[str, str]:
    facility, answers = upload.unit.facility, {}
    if facility.date_convention:
        answers["date-order"] = facility.date_convention
    for known in facility.import_answers.all():
        if known.unit_id in (None, upload.unit_id):
            answers[known.key] = known.answer
        elif known.answer != SKIP and not vocabulary.location(known.subject):
            # A place in another unit is not asked about again; the preview lets one overrule this.
            answers.setdefault(known.key, QC if known.answer == QC else SKIP)
    return answers | upload.answers


def record_answers(
    upload: Upload, given: Mapping[str, tuple[Question, str]], user: User | None
) -> None:
    """Keep for the facility what will come up again, and the rest with the file."""
    if not given:
        return
    facility = upload.unit.facility
    vocabulary = vocabulary_of(facility, upload.unit)
    with chain.locked(facility.pk):
        upload.refresh_from_db(fields=["state", "answers"])
        if upload.state != Upload.State.PREVIEW:
            raise changes.Conflict("This file has been imported meanwhile.")
        facility.refresh_from_db()
        for key, (question, answer) in given.items():
            if key == "date-order" and not facility.date_convention:
                facility.date_convention = answer
                changes.save(facility, user)
            elif _is_lasting(question, answer, vocabulary):
                upload.answers.pop(key, None)
                _remember(upload.unit, question, answer, user)
            else:
                upload.answers[key] = answer
        upload.save(update_fields=["answers"])


def is_remembered(question: Question) -> bool:
    return question.topic in TOPICS and len(question.topic) < len(question.key) <= _LONGEST_KEY


def _is_lasting(question: Question, answer: str, vocabulary: Vocabulary) -> bool:
    # Skipping Zone 4 today must not hide it once the unit has a fourth zone.
    skips_place = question.topic == "location" and answer == SKIP
    return is_remembered(question) and not (skips_place and vocabulary.location(question.subject))


def _remember(unit: TreatmentUnit, question: Question, answer: str, user: User | None) -> None:
    owner = unit if question.topic == "location" else None
    identity = {"facility": unit.facility, "unit": owner, "key": question.key}
    known = Answer.objects.filter(**identity).first() or Answer(**identity)
    known.subject, known.answer = question.subject[:_LONGEST_KEY], answer
    if answer != AUTOMATIC:
        changes.save(known, user)
    elif known.pk:
        changes.delete(known, user)


def question_of(known: Answer, vocabulary: Vocabulary) -> Question:
    """The question that it answers, to put it again."""
    if known.topic == "wind-height":
        return Question(known.key, known.subject, "", (), known.answer, typed="length")
    return Question(known.key, known.subject, "", _choices(known, vocabulary), known.answer)


def _choices(known: Answer, vocabulary: Vocabulary) -> Choices:
    if known.topic == "unit":
        kind = "".join(known.key.split(":")[2:])
        return unit_choices(next((k for k in KINDS if fold(k) == kind), "concentration"))
    if known.topic == "location":
        whole = [(WHOLE_UNIT, "The whole unit")] if known.answer == WHOLE_UNIT else []
        return [*whole, *location_choices(vocabulary)]
    if known.topic == "compound":
        return compound_choices(vocabulary)
    if known.topic == "column":
        return column_choices(vocabulary)
    return {"qualifier": KEEP_OR_SKIP, "limit": LIMIT_KINDS}.get(known.topic, SAMPLE_KINDS)


def follow_zones(unit: TreatmentUnit, renumbering: zones.Renumbering, user: User | None) -> None:
    """A name goes on meaning the same zone when zones are reordered, or is forgotten with it."""
    by_zone = Q(key__startswith="column:", answer__startswith="Zone ")
    for known in unit.facility.import_answers.filter(Q(unit=unit) | by_zone):
        if known.topic == "column":
            if int(known.answer.split()[1]) in renumbering:
                changes.delete(known, user)
        elif moved := zones.moved_location(known.answer, renumbering):
            known.answer = moved
            changes.save(known, user)
        else:
            changes.delete(known, user)
    unit.uploads.filter(state=Upload.State.PREVIEW).update(answers={})
