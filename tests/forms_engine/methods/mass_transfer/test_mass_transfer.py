from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Attachment, Entry, Sample, SheetEntries
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import codes, example, first_case, sheet_of

ZONE = "~2025-06-02~67-56-1~z"


def one_day(zone=1, entries=None, reading=None, samples=(), **changes):
    """The mill's first day, with one zone changed."""
    study = example("kraft-mill")
    zones, event = list(study.unit.zones), study.events[0]
    zones[zone - 1] = replace(zones[zone - 1], **changes)
    readings = tuple(replace(r, **(reading or {})) if r.zone == zone else r for r in event.zones)
    event = replace(event, zones=readings, samples=event.samples + samples)
    entries = {
        key: SheetEntries({k: Entry(v) for k, v in lines.items()})
        for key, lines in (entries or {}).items()
    }
    return evaluate(
        replace(
            study,
            events=(event,),
            unit=replace(study.unit, zones=tuple(zones)),
            entries={**study.entries, **entries},
            attachments=(Attachment("abc", "listing.txt"),),
        )
    )


@pytest.mark.parametrize(
    ("wind", "fetch", "line"),
    [
        (3.25, 32, "22"),
        (3.26, 55.9, "21"),
        (5, 56, "23"),
        (5, 204.8, "23"),
        (5, 205, "24"),
        (12, 32, "20"),
    ],
)
def test_exactly_one_line_holds_the_liquid_coefficient(wind, fetch, line):
    sheet = sheet_of("mz-7", {**first_case("mz-7")["lines"], "5": wind, "3": fetch})
    assert [key for key in ("20", "21", "22", "23", "24") if sheet[key].known] == [line]


def test_no_wind_gives_zero_with_a_warning():
    sheet = sheet_of("mz-7", {**first_case("mz-7")["lines"], "5": 0})
    assert (sheet["30"].value, codes(sheet)) == (0, ["no-wind"])


@pytest.mark.parametrize(("celsius", "listed"), [(25, 0.289), (100, 7.73)])
def test_the_adjustment_passes_through_both_listed_values(celsius, listed):
    assert sheet_of("mz-14", {"1": 0.289, "2": celsius, "H100": 7.73})["3"].value == pytest.approx(
        listed
    )


def test_the_adjustment_is_never_skipped_in_silence():
    assert sheet_of("mz-14", {"1": 0.289, "2": 35})["8"].state == "missing"
    assert sheet_of("mz-14", {"1": 0.289, "2": 35, "adjustment": "none"})["3"].value == 0.289
    assert sheet_of("mz-14", {"1": 0.289, "2": 35, "3": 0.5})["basis"].state == "missing"


def aerated(**changes):
    return sheet_of("mz-13", {**first_case("mz-13")["lines"], "At": None, **changes})


def test_the_turbulent_area():
    assert aerated(POWR=90, N=2)["At"].value == 2 * (661 + 855) / 2
    assert aerated(POWR=900, N=6)["At"].state == "missing"
    capped = aerated(A=5000)
    assert (capped["At"].value, codes(capped)) == (5000, ["turbulent-area-capped"])
    refused = aerated(A=5000, At=5001)
    assert (refused["KL"].state, codes(refused, "error")) == ("barred", ["turbulent-area"])


def test_form_6_takes_one_type_of_unit():
    assert sheet_of("mz-6", {"3": True, "surface_KL": 3e-6, "air_KL": 1e-6})["6"].value == 4e-6
    assert sheet_of("e-4", {"3": True, "5": 3e-6})["7"].state == "missing"
    assert codes(sheet_of("mz-6", {"1": True, "2": True, "surface_KL": 3e-6})) == ["one-unit-type"]


def test_a_zone_with_its_aerators_off_is_quiescent():
    result = one_day(2, reading={"aerators_running": 0})
    assert result.sheet(f"mz-13{ZONE}2") is None
    assert result.value(f"mz-6{ZONE}2:6").value == result.value(f"mz-7{ZONE}2:30").value


def test_aerators_running_are_never_assumed():
    result = one_day(2, reading={"aerators_running": None})
    assert "event/2025-06-02/zone/2/aerators_running" in [need.place for need in result.missing]
    assert result.fbio.state == "missing"
    assert "aerators-running" in codes(one_day(2, reading={"aerators_running": 11}), "error")


def test_aerators_off_the_table_ask_for_their_area():
    result = one_day(aerator_power=Quantity(150, "hp"))
    assert "zone/1/turbulent_area" in [need.place for need in result.missing]
    result = one_day(aerator_power=Quantity(150, "hp"), turbulent_area=Quantity(3000, "ft2"))
    assert result.value(f"mz-13{ZONE}1:At").value == 14 * 3000


def test_a_covered_zone_loses_only_what_its_vent_carries():
    cover = {"covered": True, "vent_rate": Quantity(3, "m3/s")}
    result = one_day(4, **cover)
    henry = result.value(f"mz-14{ZONE}4:7").value
    assert result.value(f"mz-6{ZONE}4:6").value == pytest.approx(3 * henry / 36000)
    measured = one_day(4, samples=(Sample("vent-4", "67-56-1", Quantity(0.002, "g/m3")),), **cover)
    assert measured.value(f"mz-6{ZONE}4:6").value == pytest.approx(3 * 0.002 / 0.976 / 36000)


def test_another_models_kl_needs_its_name_version_and_listing():
    entries = {f"mz-6{ZONE}{zone}": {"model_KL": 2e-6} for zone in (1, 2, 3, 4)}
    settings = {"source": "model", "model_includes_air": True}
    result = one_day(entries={**entries, "kl-settings": settings})
    assert [kl.value for kl in result.fates[0].kl] == [2e-6] * 4
    wanted = [
        need.value.line.key
        for need in result.missing
        if need.sheet and need.sheet.key == "kl-settings"
    ]
    assert wanted == ["model_name", "model_version", "model_listing"]


def test_a_unit_slip_is_warned_of_once():
    result = one_day(reading={"temperature": Quantity(97, "°C")})
    assert [f.where for f in result.findings if f.code == "unlikely"] == [
        "Water temperature, zone 1, 2025-06-02"
    ]
    assert codes(one_day(entries={"kl-settings": {"R": 8.21}})).count("unlikely") == 1
