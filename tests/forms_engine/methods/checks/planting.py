import datetime
from dataclasses import replace

from forms_engine.core.study.file import load_study
from forms_engine.methods.checks.facts import correcting, daily_facts, standing_facts
from forms_engine.methods.checks.review import review_record
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import CASES


def slip(name):
    return load_study((CASES / "slips" / f"{name}.json").read_bytes())


def planted(study, change, *parts):
    """The study with a change at every place that holds all the parts."""
    facts = (*standing_facts(study), *daily_facts(study.events))
    places = [fact.place for fact in facts if all(part in fact.place for part in parts)]
    assert places
    return correcting("", places, change).apply(study)


def later(study, days):
    shift = datetime.timedelta(days)
    return replace(study, events=tuple(replace(e, date=e.date + shift) for e in study.events))


def warnings(study):
    return [finding for finding in evaluate(study).findings if finding.level == "warning"]


def of_record(study):
    return review_record(study.facility, study.unit, study.events, study.compounds)
