"""The study files of examples/ as records. Files that name the same facility and unit share them."""

from dataclasses import replace
from pathlib import Path

from accounts.models import User
from facilities import changes
from facilities.models import Facility, TreatmentUnit
from forms_engine.core.study import inputs as plain
from forms_engine.core.study.file import load_study
from forms_engine.editing.requests import Upload
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.opening import records, with_files_at_hand
from forms_engine.studies import mirrored


def load_plants(folder: Path, user: User) -> dict[str, Evaluation]:
    """An evaluation for each study file, by the file's name without `.json`."""
    files = [path for path in folder.iterdir() if path.is_file() and path.suffix != ".json"]
    uploads = [Upload(path.name, path.read_bytes()) for path in files]
    # Backwards, so that the plainest example of a plant is its latest, and is listed first.
    paths = sorted(folder.glob("*.json"), key=lambda path: path.stem, reverse=True)
    return {path.stem: _load(load_study(path.read_bytes()), uploads, user) for path in paths}


def _load(study: plain.Study, uploads: list[Upload], user: User) -> Evaluation:
    study, _ = with_files_at_hand(study, uploads)
    facility = _facility(study.facility, user)
    records.add_compounds(facility, study.compounds, user)
    unit = _unit(facility, study.unit, user)
    dates = set(unit.events.values_list("date", flat=True))
    events = (*study.other_events, *study.events)
    records.add_events(unit, [event for event in events if event.date not in dates], user)
    return records.add_evaluation(unit, study, evaluate(study), uploads, user)


def _facility(given: plain.Facility, user: User) -> Facility:
    fields = mirrored(plain.Facility, replace(given, made_up=True), "limit") | mirrored(
        plain.Limit, given.limit
    )
    return Facility.objects.filter(name=given.name).first() or changes.save(
        Facility(**fields), user
    )


def _unit(facility: Facility, given: plain.TreatmentUnit, user: User) -> TreatmentUnit:
    """A characterization is left out: config/demo/submissions.py records it."""
    unit = facility.units.filter(name=given.name).first() or records.add_unit(facility, given, user)
    mixing = given.determination("mixing")
    if mixing and not unit.determinations.exists():
        records.add_determination(unit, mixing, user)
    return unit
