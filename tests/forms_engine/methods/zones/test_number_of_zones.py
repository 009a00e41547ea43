from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes, sheet_of
from tests.forms_engine.methods.mixing.helpers import enter, missing, plant, sheet_keys
from tests.forms_engine.methods.studies import with_unit

PROFILE = "mz-zones-concentrations"


def profile(*samples, length=100):
    keys = ("position", "concentration", "zone")
    return sheet_of(
        PROFILE, {"length": length}, [dict(zip(keys, s, strict=False)) for s in samples]
    )


def shares(sheet):
    return [cell.number for cell in sheet.column("share") if cell.known]


def bare(way):
    """A unit that has only its name."""
    study = with_unit(plant(f"zones-{way}"), zones=(), length=None, width=None, has_recycle=False)
    return replace(study, events=())


@pytest.mark.parametrize(
    ("way", "forms"),
    [
        ("dispersion", ["mz-15", "mz-16", "mz-zones-dispersion"]),
        ("tracer", ["mz-tracer-curve", "mz-tracer-pass", "mz-zones-peak"]),
        ("design", ["mz-zones-design"]),
        ("concentrations", [PROFILE]),
    ],
)
def test_each_way_finds_the_three_passes_of_the_example_basin(way, forms):
    study = plant(f"zones-{way}")
    result = evaluate(study)
    assert result.obstacles == []
    assert sheet_keys(study) == ["mz-zones", *forms]
    assert result.proposed_zones == pytest.approx([1 / 3] * 3)
    assert result.proposed_backmix == 1
    assert "3 zones of equal volume" in result.statements[0]


def test_at_first_only_the_way_is_asked():
    result = evaluate(replace(bare("design"), entries={}))
    assert [need.value.line.key for need in result.missing] == ["way"]
    assert result.proposed_zones == ()


def test_a_unit_with_no_zones_and_no_events_is_described_on_the_form():
    study = enter(bare("design"), "mz-zones", way="dispersion", spiral=False)
    assert [need.value.line.key for need in evaluate(study).missing] == ["volume", "flow", "length"]
    result = evaluate(enter(study, "mz-zones", volume=10_000, flow=0.68, length=40))
    assert result.sheet("mz-16")["9"].number == pytest.approx(0.625)
    assert (result.proposed_zones, result.proposed_backmix) == ((0.2,) * 5, 3)
    assert result.obstacles == []


def test_without_events_the_recycle_flow_is_still_asked():
    study = enter(replace(plant("zones-dispersion"), events=()), "mz-zones", flow=0.06)
    result = evaluate(study)
    assert "Recycle flow" in missing(result)
    assert result.proposed_zones == ()


def test_one_zone_has_no_backmix_and_is_no_mixing_determination():
    study = enter(bare("design"), "mz-zones-design", [{"description": "All of it", "size": 100}])
    result = evaluate(study)
    assert (result.proposed_zones, result.proposed_backmix) == ((1,), None)
    assert result.determinations == []


def test_table_4_needs_no_tracer_mass():
    study = enter(plant("zones-tracer"), "mz-zones", tables="variance", mass=None)
    result = evaluate(study)
    assert result.obstacles == []
    assert (len(result.proposed_zones), result.proposed_backmix) == (6, 3)  # σ² is 0.56
    assert [series.style for series in result.plots[0].series] == ["points", "line"]


def test_table_6_needs_the_tracer_mass():
    result = evaluate(enter(plant("zones-tracer"), "mz-zones", mass=None))
    assert "Tracer released" in missing(result)
    assert result.proposed_zones == ()


def test_the_peak_is_questioned_when_tracer_returned():
    result = evaluate(enter(plant("zones-tracer"), "mz-tracer-pass", returns=True))
    assert "peak-not-corrected" in codes(result, "warning")
    assert result.plots == []


@pytest.mark.parametrize(("last", "proposed"), [(30, (0.5, 0.2, 0.3)), (28, ()), (None, ())])
def test_designed_zones_must_make_up_the_unit(last, proposed):
    rows = [{"description": "A bay", "size": size} for size in (50, 20, last)]
    rows = [{key: cell for key, cell in row.items() if cell} for row in rows]
    result = evaluate(enter(bare("design"), "mz-zones-design", rows, ratio=None))
    assert (result.proposed_zones, result.proposed_backmix) == (proposed, None)
    assert ("50, 20 and 30 %" in result.statements[0]) == bool(proposed)


def test_zones_meet_midway_between_their_samples():
    assert shares(profile((5, 100), (15, 90), (45, 40), (75, 10), (95, 11))) == pytest.approx(
        [0.3, 0.3, 0.4]
    )


@pytest.mark.parametrize(("second", "zones"), [(85, 1), (84.9, 2)])
def test_15_percent_from_the_mean_is_still_uniform(second, zones):
    assert profile((10, 115), (90, second))["zones"].number == zones


def test_zones_joined_by_the_user_are_questioned_when_not_uniform():
    sheet = profile((10, 100), (50, 60, 1), (90, 10))
    assert shares(sheet) == pytest.approx([0.7, 0.3])
    assert codes(sheet) == ["zone-not-uniform", "zones-of-one-sample"]


def test_samples_across_the_unit_stay_in_one_zone():
    sheet = profile((10, 100), (10, 50), (90, 10), (90, 10))
    assert sheet["zones"].number == 2
    assert codes(sheet) == ["zone-not-uniform"]


@pytest.mark.parametrize(
    ("samples", "code"),
    [
        ([(50, 10), (40, 10)], "positions-out-of-order"),
        ([(50, 10), (101, 10)], "beyond-the-exit"),
        ([(10, 10), (50, 5, 3)], "zone-numbering"),
        ([(10, 10, 2), (50, 10)], "zone-numbering"),
        ([(0, 10), (0, 5, 2)], "zone-without-size"),
        ([(n, 2**-n) for n in range(11)], "too-many-zones"),
    ],
)
def test_a_profile_that_cannot_be_divided_says_why(samples, code):
    sheet = profile(*samples)
    assert codes(sheet, "error") + codes(sheet, "stop") == [code]
    assert sheet["zones"].state == "barred"


@given(st.lists(st.floats(1, 100), min_size=2, max_size=10))
def test_offered_zones_are_uniform_and_make_up_the_unit(readings):
    sheet = profile(*((10 * n + 5, reading) for n, reading in enumerate(readings)))
    assert sum(shares(sheet)) == pytest.approx(1)
    zones = [cell.number for cell in sheet.column("zone")]
    for zone in set(zones):
        own = [reading for reading, z in zip(readings, zones, strict=True) if z == zone]
        assert own == pytest.approx([sum(own) / len(own)] * len(own), rel=0.15 + 1e-9)
