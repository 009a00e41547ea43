"""The study files of examples/ as records. Files that name the same facility and unit share them."""

import datetime
from dataclasses import replace
from pathlib import Path

from accounts.models import User
from compliance.quarters import quarter_name
from config.demo.dates import SIGNED_QUARTERS, Calendar, logged_until, reporting_on, starting_on
from facilities import changes
from facilities.models import Facility, TreatmentUnit
from forms_engine.core.study import inputs as plain
from forms_engine.core.study.file import load_study
from forms_engine.editing.requests import Upload
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.opening import records, with_files_at_hand
from forms_engine.studies import mirrored


def example(path: Path, calendar: Calendar) -> plain.Study:
    """The mills' tests fall due by the calendar, so they are moved. The others keep their dates."""
    study = load_study(path.read_bytes())
    match path.stem:
        case "kraft-mill" | "kraft-mill-ks":
            return starting_on(calendar.earlier_test(SIGNED_QUARTERS + 1), study)
        case "kraft-mill-unsafe-day":
            return starting_on(calendar.unsafe_day, study)
        case "kraft-mill-half-year":
            events = load_study(path.with_stem("kraft-mill").read_bytes()).events
            tested = dict(zip(calendar.test_days, events, strict=False))
            moved = reporting_on(calendar.last_half_year, study)
            return _agreeing_with(tested, logged_until(calendar.today, moved))
        case "linerboard-mill":
            title = f"Quarterly test, {quarter_name(calendar.waiting_test)}, corrected for recovery"
            return replace(starting_on(calendar.waiting_test, study), title=title)
    return study


def _agreeing_with(tested: dict[datetime.date, plain.Event], study: plain.Study) -> plain.Study:
    """On the days of a test, the daily log has the test's flow and biomass."""
    assert study.monitoring
    days = list(study.monitoring.days)
    for index, day in enumerate(days):
        if event := tested.get(day.date):
            measured = {"flow": str(event.flow), "biomass": str(event.biomass)}
            days[index] = replace(day, readings={**day.readings, **measured})
    return replace(study, monitoring=replace(study.monitoring, days=tuple(days)))


def load_plants(folder: Path, user: User, calendar: Calendar) -> dict[str, Evaluation]:
    """An evaluation for each study file, by the file's name without `.json`."""
    files = [path for path in folder.iterdir() if path.is_file() and path.suffix != ".json"]
    uploads = [Upload(path.name, path.read_bytes()) for path in files]
    # Backwards, so that the plainest example of a plant is its latest, and is listed first.
    paths = sorted(folder.glob("*.json"), key=lambda path: path.stem, reverse=True)
    return {path.stem: _load(example(path, calendar), uploads, user) for path in paths}


def _load(study: plain.Study, uploads: list[Upload], user: User) -> Evaluation:
    study, _ = with_files_at_hand(study, uploads)
    if study.monitoring:  # the demo signs its own
        study = replace(study, monitoring=replace(study.monitoring, signed_results=()))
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
