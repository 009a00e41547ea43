"""What is derived from an event once is never handed out for other inputs."""

import datetime
from dataclasses import replace

from forms_engine.core.study.inputs import Event, Facility, Sample, Study, TreatmentUnit
from forms_engine.methods.checks.facts import daily_facts
from forms_engine.methods.checks.of_readings.profile import levels
from measures.compounds import METHANOL
from measures.units import Quantity

STUDY = Study("", Facility("Mill"), TreatmentUnit("Basin"))


def mg_l(number):
    return Quantity(number, "mg/L")


def day(*samples):
    return Event(datetime.date(2025, 6, 2), samples=samples)


def test_a_changed_copy_of_an_event_gives_its_own_results():
    def read(event):
        return (
            [sample.value.number for sample in event.samples_at("inlet", METHANOL)],
            [fact.quantity.number for fact in daily_facts([event])],
            levels(STUDY, event)[METHANOL]["inlet"].mg_l,
        )

    event = day(Sample("inlet", METHANOL, mg_l(30), run=2), Sample("inlet", METHANOL, mg_l(10)))
    assert read(event) == ([10, 30], [30, 10], 20)
    assert read(replace(event, samples=event.samples[:1])) == ([30], [30], 30)
    assert read(event) == ([10, 30], [30, 10], 20)


def test_one_event_in_two_studies_follows_the_settings_of_each():
    event = day(
        Sample("outlet", METHANOL, detected=False, mdl=mg_l(1), reporting_limit=mg_l(4)),
        Sample("recycle", METHANOL, mg_l(2)),
    )
    reporting = replace(STUDY, facility=Facility("Mill", non_detect_level="reporting_limit"))
    recycling = replace(STUDY, unit=TreatmentUnit("Basin", has_recycle=True))
    assert levels(STUDY, event)[METHANOL] == {"outlet": (1, False)}
    assert levels(reporting, event)[METHANOL] == {"outlet": (4, False)}
    assert levels(recycling, event)[METHANOL] == {"outlet": (1, False), "recycle": (2, True)}


def test_a_caller_cannot_alter_what_the_next_is_given():
    event = day(Sample("inlet", METHANOL, mg_l(10)))
    event.samples_at("inlet", METHANOL).clear()
    levels(STUDY, event)[METHANOL].clear()
    assert event.samples_at("inlet", METHANOL) == list(event.samples)
    assert levels(STUDY, event)[METHANOL] == {"inlet": (10, True)}
