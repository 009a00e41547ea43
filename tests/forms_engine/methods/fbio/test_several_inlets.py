import json
import random
from dataclasses import replace

import numpy as np
import pytest

from forms_engine.core.study.file import dump_study, load_study
from forms_engine.core.study.inputs import Entry, Inlet, InletReading
from forms_engine.methods.appendix_e.what_if import Scenario, what_if
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL
from measures.errors import InputError
from measures.units import Quantity
from tests.forms_engine.helpers import EXAMPLES, codes, example, kraft_mill_expected, sheet_of
from tests.forms_engine.methods.studies import (
    entering,
    finding,
    non_detect,
    with_events,
    with_methanol,
    with_unit,
)

MGD, GPM, TON = 3785.411784 / 86400, 3.785411784e-3 / 60, 0.90718474
AREAS = (16000, 22000, 30000, 36000)
WITH_EVENTS = sorted(p.stem for p in EXAMPLES.glob("*.json") if '"inlet"' in p.read_text())
SINGLE = [name for name in WITH_EVENTS if name != "two-inlets"]


def split(study, zone=1, *, same_feed=False, share=0.5):
    """The one inlet as two, with the same results."""

    def divided(event):
        flow = event.flow
        at_inlet = (s for s in event.samples if s.location == "inlet" and not same_feed)
        return replace(
            event,
            flow=Quantity(flow.number * (1 - share), flow.unit),
            inlets=(InletReading(2, Quantity(flow.number * share, flow.unit)),),
            samples=(*event.samples, *(replace(s, location="inlet-2") for s in at_inlet)),
        )

    recoveries = tuple(
        replace(r, locations=(*r.locations, *["inlet-2"] * ("inlet" in r.locations)))
        for r in study.unit.recoveries
    )
    study = with_unit(
        study,
        inlets=(Inlet("Half", zone, same_feed, True),),
        recoveries=recoveries,
        inlet_1_regulated=True,
    )
    return replace(study, events=tuple(map(divided, study.events)))


def figures(result):
    return {figure.label: figure.value.plain for figure in result.figures}


def on_day(study, index, **fields):
    events = list(study.events)
    events[index] = replace(events[index], **fields)
    return replace(study, events=tuple(events))


def test_the_example_agrees_with_a_balance_by_hand():
    """Its zones and weather are the kraft mill's, whose KL another program worked out."""
    days = json.loads((EXAMPLES / "two-inlets.json").read_text())["events"]
    fbio, methanol, others, pulp = [], 0, 0, 0
    for day, known in zip(days, kraft_mill_expected()["days"], strict=False):
        found = {
            (s["location"], s["compound"]): float(s["value"].split()[0]) for s in day["samples"]
        }
        flows = {
            "inlet": float(day["flow"].split()[0]) * MGD,
            "inlet-2": float(day["inlets"][0]["flow"].split()[0]) * GPM,
        }
        load = sum(flow * found[at, METHANOL] for at, flow in flows.items())
        zones = enumerate(zip(known["KL"], AREAS, strict=True), 1)
        stripped = sum(kl * area * found[f"zone-{n}", METHANOL] for n, (kl, area) in zones)
        fbio.append(1 - (stripped + sum(flows.values()) * found["outlet", METHANOL]) / load)
        condensate = {key: flows[at] * c for (at, key), c in found.items() if at == "inlet-2"}
        methanol += condensate.pop(METHANOL)
        others += sum(condensate.values())
        pulp += float(day["production"].split()[0]) * TON
    removed = 86.4 * methanol / pulp * np.mean(fbio) / (1 + 1.087 * others / methanol)

    result = evaluate(example("two-inlets"))
    assert result.fbio.number == pytest.approx(np.mean(fbio), rel=1e-6)
    assert result.verdicts[0].measure.number == pytest.approx(removed, rel=1e-6)
    assert result.obstacles == []
    through = result.sheet("mz-zone-flows~2025-06-02").column("through")
    assert [cell.number for cell in through] == pytest.approx(
        [23.5 * MGD, *[23.5 * MGD + 880 * GPM] * 3]
    )


@pytest.mark.parametrize("name", SINGLE)
def test_one_inlet_split_into_two_equal_halves_changes_nothing(name):
    study = example(name)
    study = replace(study, events=study.events[:4])
    whole = evaluate(study)
    for same_feed in (True,) if "indicator" in name else (False, True):
        halves = evaluate(split(study, same_feed=same_feed))
        assert figures(halves) == pytest.approx(figures(whole), rel=1e-6)
        assert [v.state for v in halves.verdicts] == [v.state for v in whole.verdicts]
        assert set(codes(halves, "warning")) <= {*codes(whole), "zones-with-several-inlets"}
        assert len(halves.missing) == len(whole.missing)


@pytest.mark.parametrize(
    "name",
    [
        "kraft-mill-ks",
        "kraft-mill-unsafe-day",
        "chemical-plant-first-zone",
        "chemical-plant-three-zones",
        "chemical-plant-zone-model",
    ],
)
def test_a_procedure_that_feeds_zone_1_alone_says_so(name):
    result = evaluate(split(example(name), zone=2))
    assert "inlet 2 enters zone 2" in finding(result, "procedure-not-allowed").message
    assert result.fbio is None


def test_what_if_does_not_change_one_inlet_of_two():
    outcome = what_if(split(example("kraft-mill-unsafe-day")), Scenario())
    assert outcome.predicted is None
    assert "several inlets" in finding(outcome.today, "procedure-not-allowed").message


def test_different_feeds_bar_the_indicator_route_whatever_is_answered():
    study = example("chemical-plant-mixing-indicator")
    study = entering(study, "tm-step-4", separate_feeds=Entry(False, reason="One sewer."))
    assert "separate-feeds" in codes(evaluate(split(study)), "stop")
    assert not codes(evaluate(split(study, same_feed=True)), "stop")


def test_a_step_feed_sends_less_through_the_first_zone():
    study = example("chemical-plant-zone-k1")
    result = evaluate(split(study, zone=3, same_feed=True, share=0.25))
    event, compound = study.events[0], study.evaluated[0]
    flow, left, degraded = event.flow.to("m3/s"), 0, 0
    for zone, (passing, fed) in enumerate(((0.75, 0.75), (0.75, 0), (1, 0.25)), 1):
        form = result.sheet(f"mz-3~{event.date}~{compound}~z{zone}")
        biorate, stripping = form["7"].number, form["8"].number
        level = (left + fed) / (biorate + stripping + passing * flow)
        left, degraded = level * passing * flow, degraded + level * biorate
    assert result.fate(compound, event.date).fbio.number == pytest.approx(degraded)


@pytest.mark.parametrize("seed", range(12))
def test_zones_fed_along_close_their_balance_and_solve_the_mixed_one(seed):
    chance = np.random.default_rng(seed)
    n = int(chance.integers(2, 11))
    fed = chance.uniform(0.1, 2, n) * ((chance.random(n) < 0.5) | (np.arange(n) == 0))
    flow, loads = fed.cumsum(), fed * chance.uniform(1, 900, n)
    bio, air = 10 ** chance.uniform(-1, 2.5, n), chance.uniform(0, 0.5, n)
    ratio, recycle = chance.uniform(0, 4, n), chance.uniform(0, 2)
    out = flow + bio + air
    columns = zip(flow, loads, bio / out, air / out, ratio, strict=True)
    keys = ("flow", "entering", "zone_fb", "zone_fe", "backmix")
    rows = [dict(zip(keys, map(float, cells), strict=True)) for cells in columns]
    sheet = sheet_of("c-zones-inlets", {"recycle": recycle}, rows)

    back = ratio[1:] * (flow[-1] + recycle)
    onward = flow[:-1] + recycle + back
    balances = np.diag(out + recycle + np.append(back, 0) + np.append(0, back))
    balances -= np.diag(onward, -1) + np.diag(back, 1)
    balances[0, -1] -= recycle
    levels = np.linalg.solve(balances, loads)
    assert sheet["mixed_fbio"].number == pytest.approx(bio @ levels / loads.sum(), rel=1e-9)
    assert sum(sheet[key].number for key in ("fbio", "fe", "fr")) == pytest.approx(1)


def test_the_balance_closes_wherever_the_inlet_enters():
    chance = random.Random(3)
    for zone in range(1, 5):
        flow = Quantity(chance.uniform(600, 1200), "gpm")
        study = with_events(example("two-inlets"), inlets=(InletReading(2, flow),))
        for fate in evaluate(with_unit(study, inlets=(Inlet("", zone),))).fates:
            assert fate.fbio.number + fate.fe.number + fate.fr.number == pytest.approx(1)


def test_what_an_inlet_lacks_is_asked_for_and_never_read_as_zero():
    study = example("two-inlets")
    kept = tuple(s for s in study.events[0].samples if s.location != "inlet-2")
    lacking = {
        "event/2025-06-02/inlet/2/flow": on_day(study, 0, inlets=()),
        f"event/2025-06-02/sample/inlet-2/{METHANOL}": on_day(study, 0, samples=kept),
        "inlet/2/zone": with_unit(study, inlets=(Inlet("Condensate"),)),
    }
    for place, changed in lacking.items():
        result = evaluate(changed)
        assert place in [need.place for need in result.missing]
        assert result.fbio is None or not result.fbio.known


def test_a_shut_inlet_needs_no_results_and_results_need_a_flow():
    shut = (InletReading(2, Quantity(0, "gpm")),)
    study = example("kraft-mill")
    study = replace(study, events=study.events[:3])
    result = evaluate(
        with_events(
            with_unit(study, inlets=(Inlet("", 2, regulated=False),), inlet_1_regulated=True),
            inlets=shut,
        )
    )
    assert figures(result) == pytest.approx(figures(evaluate(study)))
    assert result.obstacles == []
    assert "inlet-sampled-without-flow" in codes(
        evaluate(on_day(example("two-inlets"), 0, inlets=shut))
    )


def test_a_non_detect_needs_an_answer_only_where_it_adds_to_the_load():
    def warned(limit):
        study = with_methanol(example("two-inlets"), 0, {"inlet": non_detect("inlet", limit)})
        return "inlet-not-detected" in codes(evaluate(study))

    assert (warned(0.5), warned(20)) == (False, True)


def swapped(study):
    other = {"inlet": "inlet-2", "inlet-2": "inlet"}
    for index, event in enumerate(study.events):
        samples = (replace(s, location=other.get(s.location, s.location)) for s in event.samples)
        study = on_day(study, index, samples=tuple(samples))
    return study


@pytest.mark.parametrize(
    ("slip", "place"),
    [
        (
            lambda s: on_day(s, 1, inlets=(InletReading(2, Quantity(9150, "gpm")),)),
            "03/inlet/2/flow",
        ),
        (
            lambda s: with_events(s, inlets=(InletReading(2, Quantity(880, "MGD")),)),
            "/inlet/2/flow",
        ),
        (
            lambda s: with_events(s, inlets=(InletReading(2, Quantity(8800, "gpm")),)),
            "/inlet/2/flow",
        ),
        (
            lambda s: with_events(s, inlets=(InletReading(2, Quantity(1.3, "gpm")),)),
            "/inlet/2/flow",
        ),
        (lambda s: with_methanol(s, 2, {"inlet-2": 17200}), "04/sample/inlet-2/"),
        (swapped, "/sample/inlet-2/"),
    ],
)
def test_a_slip_at_the_second_inlet_is_noticed(slip, place):
    findings = evaluate(slip(example("two-inlets"))).findings
    assert any(place in each for f in findings if f.level == "warning" for each in f.all_places)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s: with_unit(s, inlets=(Inlet("", 5),)), "enters zone 5"),
        (lambda s: with_unit(s, inlets=()), "flow for inlet 2"),
        (lambda s: with_unit(s, inlets=(Inlet("", 1),) * 5), "the most is 5"),
        (lambda s: on_day(s, 0, inlets=(InletReading(1),)), "the event's own"),
        (lambda s: on_day(s, 0, inlets=(InletReading(2),) * 2), "given 2 times"),
    ],
)
def test_a_study_file_with_impossible_inlets_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        load_study(dump_study(change(example("two-inlets"))))
