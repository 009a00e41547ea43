import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms_engine.core.study.inputs import Entry, Sample, SheetEntries
from forms_engine.core.values.trace import explain
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import codes, example, first_case, kraft_mill_expected, sheet_of

METHANOL, DAY = "67-56-1", "mz-5~2025-06-02~67-56-1"


def varied(**lines):
    case = first_case("e-1")
    return sheet_of(
        "mz-5", {**case["lines"], **{key[1:]: v for key, v in lines.items()}}, case["rows"]
    )


def with_samples(study, day, location, *samples, **changes):
    events = list(study.events)
    kept = tuple(s for s in events[day].samples if (s.location, s.compound) != (location, METHANOL))
    events[day] = replace(events[day], samples=kept + samples, **changes)
    return replace(study, events=tuple(events))


@pytest.mark.parametrize("procedure", ["zone-concentrations", "c-procedure-5"])
def test_the_kraft_mill(procedure):
    result, expected = (
        evaluate(replace(example("kraft-mill"), procedure=procedure)),
        kraft_mill_expected(),
    )
    days = [fate for fate in result.fates if fate.event]
    for day, wanted in zip(days, expected["days"], strict=True):
        assert [kl.value for kl in day.kl] == pytest.approx(wanted["KL"], rel=1e-9, abs=0)
        assert (day.fbio.value, day.fe.value) == pytest.approx(
            (wanted["fbio"], wanted["fe"]), rel=1e-9
        )
    assert result.fbio.value == pytest.approx(expected["test"]["fbio"], rel=1e-9)


@given(
    st.lists(
        st.tuples(st.floats(0, 50), st.floats(10, 1e4), st.floats(0, 1e-6)), min_size=1, max_size=10
    ),
    st.floats(0.5, 5),
    st.floats(0, 1),
    st.floats(0, 20),
)
def test_the_mass_balance_closes(zones, flow, recycle, effluent):
    rows = [{"C": c, "area": area, "KL": kl} for c, area, kl in zones]
    sheet = sheet_of(
        "mz-5",
        {"2": 1e4, "3": 4, "4": flow, "5": recycle, "6": 200, "7": effluent, "8": effluent},
        rows,
    )
    assert sum(sheet[key].value for key in ("18", "19", "20")) == pytest.approx(1, abs=1e-12)


def test_stops_and_warnings():
    above = varied(_8=200)
    assert above["18"].value is None
    assert [f.where for f in above.findings if f.code == "effluent-above-inlet"] == [
        "Form 5, line 8"
    ]
    assert codes(varied(_8=100), "stop") == ["negative-biodegradation"]
    assert codes(varied(_8=97), "warning") == ["stripping-over-25-percent"]
    assert codes(varied(_3=4.3), "warning") == ["areas-differ"]
    assert codes(varied(_1=4), "error") == ["zone-count"]


def test_half_a_recycle_stream_is_not_dropped():
    assert varied(_7=None)["18"].state == "missing"
    assert codes(varied(_5=None), "error") == ["recycle-flow"]


def test_one_stopped_day_leaves_no_mean():
    study = with_samples(
        example("kraft-mill"), 3, "outlet", Sample("outlet", METHANOL, Quantity(500, "mg/L"))
    )
    result = evaluate(study)
    assert result.fbio.state == "barred"
    assert result.obstacles


def test_replicates_are_averaged_within_runs_and_a_non_detect_counts_at_its_limit():
    samples = (
        Sample("outlet", METHANOL, Quantity(1, "mg/L")),
        Sample("outlet", METHANOL, Quantity(3000, "µg/L"), replicate=2),
        Sample("outlet", METHANOL, detected=False, run=2, mdl=Quantity(0.5, "mg/L")),
    )
    result = evaluate(with_samples(example("kraft-mill"), 0, "outlet", *samples))
    assert result.value(f"{DAY}:8").value == (2 + 0.5) / 2


def test_a_non_detect_without_its_limit_is_missing():
    result = evaluate(
        with_samples(example("kraft-mill"), 0, "outlet", Sample("outlet", METHANOL, detected=False))
    )
    assert [need.place for need in result.missing] == [f"event/2025-06-02/sample/outlet/{METHANOL}"]
    assert result.fbio.value is None


def test_an_inaccessible_zone_is_estimated_from_earlier_days():
    study = example("kraft-mill")
    assert evaluate(with_samples(study, 2, "zone-2")).fbio.state == "missing"
    readings = tuple(replace(r, inaccessible=r.zone == 2) for r in study.events[2].zones)
    result = evaluate(with_samples(study, 2, "zone-2", zones=readings))
    position = (
        math.log(25 / 57.6) / math.log(6.25 / 57.6) + math.log(22.2 / 51.1) / math.log(5.83 / 51.1)
    ) / 2
    estimate = result.value("mz-5~2025-06-04~67-56-1:C.2")
    assert estimate.value == pytest.approx(57.5 * (7.81 / 57.5) ** position)
    assert estimate.estimated
    assert codes(result, "warning").count("zone-estimated") == 1


def test_a_day_left_out_of_the_middle_must_be_explained():
    study = example("kraft-mill")
    study = replace(
        study, events=study.events[:4] + study.events[5:], other_events=study.events[4:5]
    )
    (finding,) = (f for f in evaluate(study).findings if f.code == "event-left-out")
    assert evaluate(study).obstacles == ["1 warning has no answer"]
    assert (
        evaluate(replace(study, answers={**study.answers, finding.key: "Sampler failed"})).obstacles
        == []
    )


def test_an_override_shows_in_the_result():
    study = example("kraft-mill")
    entries = {**study.entries, DAY: SheetEntries({"8": Entry(2, reason="Reanalysed")})}
    (override,) = evaluate(replace(study, entries=entries)).overrides
    assert (override.value, override.replaced.value, override.note) == (2, 0.976, "Reanalysed")


def test_the_trace_leads_from_fbio_to_the_wind_as_typed():
    seen, pending, typed = set(), [evaluate(example("kraft-mill")).value(f"{DAY}:18")], set()
    while pending:
        trace = explain(pending.pop())
        typed |= {trace.typed.shown_with_unit()} if trace.typed else set()
        pending += [step.value for step in trace.steps if step.value not in seen]
        seen.update(pending)
    assert {"11.6 mph", "23.5 MGD", "97 °F", "132 mg/L"} <= typed
