import dataclasses
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from forms_engine.core.study.file import load_study
from forms_engine.core.study.inputs import Entry, SheetEntries
from measures.units import Quantity
from reports.review.changed_inputs import differences

MILL = load_study((Path(__file__).parents[3] / "examples/kraft-mill.json").read_bytes())
STUDY = dataclasses.replace(MILL, events=MILL.events[:2])


def quantities(item, path=()):
    if isinstance(item, Quantity):
        yield path
    elif isinstance(item, tuple):
        for index, each in enumerate(item):
            yield from quantities(each, (*path, index))
    elif dataclasses.is_dataclass(item):
        for field in dataclasses.fields(item):
            yield from quantities(getattr(item, field.name), (*path, field.name))


def nudged(item, path):
    if not path:
        return Quantity(item.number * (1 + 1e-12) + 1e-12, item.unit)
    step, *rest = path
    if isinstance(step, int):
        return (*item[:step], nudged(item[step], rest), *item[step + 1 :])
    return dataclasses.replace(item, **{step: nudged(getattr(item, step), rest)})


@given(st.sampled_from(list(quantities(STUDY))))
def test_the_smallest_change_to_any_quantity_is_one_visible_difference(path):
    [found] = differences(STUDY, nudged(STUDY, path))
    assert found.before != found.after


def test_a_study_does_not_differ_from_itself():
    assert differences(MILL, MILL) == []


def test_a_dropped_event_is_one_row():
    [found] = differences(STUDY, dataclasses.replace(STUDY, events=STUDY.events[:1]))
    assert (found.part, found.what) == (f"Event of {STUDY.events[1].date}", "The whole event")
    assert found.after == "none"


def test_an_override_shows_with_its_reason():
    entries = {**STUDY.entries, "mz-7": SheetEntries({"4": Entry(4.0, "m", "Survey")})}
    [found] = differences(STUDY, dataclasses.replace(STUDY, entries=entries))
    assert (found.before, found.after) == ("not entered", "4 m (reason: Survey)")
