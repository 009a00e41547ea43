"""Editing a chemical plant's test of 30 compounds, in processor time."""

import json
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measuring import Row
from tests.installations.processes import Installation

EDITS = 15
TARGETS = {3: 0.15, 15: 0.4}  # seconds, by days


def edit_to_new_fbio(folder: Path) -> Iterator[Row]:
    for days, target in TARGETS.items():
        installation = Installation(folder / str(days))
        installation.call("benchmarks.inside:prepare_to_sign", "chemical_plant", days)
        for what, edits in installation.call(f"{__name__}:time_edits").items():
            times, tidying = zip(*edits, strict=True)
            typical = statistics.median(times)
            yield Row(
                f"Edit {what}, with 30 compounds on {days} days",
                f"{typical:.2f} s ({min(times):.2f} to {max(times):.2f}), "
                f"then {statistics.median(tidying):.2f} s of garbage collection",
                f"{target} s",
                typical <= target,
            )


def time_edits() -> dict[str, list[tuple[float, float]]]:
    """Runs inside the installation. Every edit types a number that was not typed before.

    Gives the seconds until each answer is sent, and those of what the server does after it.
    """
    from django.core.signals import request_finished
    from django.urls import reverse

    from benchmarks.inside import signed_in
    from config.server.garbage import collect_between_requests
    from forms_engine.models import Evaluation
    from tests.factories import make_member
    from tests.forms_engine.web.helpers import LivePage, attribute, text_of

    evaluation = Evaluation.objects.get()
    event, facility = evaluation.unit.events.earliest("date"), evaluation.unit.facility
    client = signed_in(make_member(facility, "preparer"))
    page = LivePage(client, f"{evaluation.get_absolute_url()}operating/")
    grid = client.get(event.get_absolute_url()).content.decode()
    sample = event.samples.get(location="inlet", compound=evaluation.compounds[0])
    cell = f"result/{sample.compound}/inlet/{sample.run}/{sample.replicate}"
    seen = attribute(grid, "data-seen", f'data-cell="{cell}"')
    address, basis = attribute(grid, "data-save-url"), attribute(grid, "data-basis")
    headline = reverse("evaluations:headline", args=[facility.pk, evaluation.pk])

    def wind(step: float) -> str:
        outcome = page.type(
            f"event/{event.date}/event/wind", f"{event.wind.number * step:.5g}", event.wind.unit
        )
        assert outcome["state"] == "saved", outcome
        return page.html

    def result(step: float) -> str:
        nonlocal seen
        text = f"{sample.value.number * step:.5g}"
        edit = {"cell": cell, "text": text, "unit": sample.value.unit, "seen": seen}
        body = json.dumps({"basis": basis, "edits": [edit]})
        answer = client.post(address, body, content_type="application/json").json()
        assert answer["outcomes"][cell]["state"] == "saved", answer["outcomes"]
        seen = answer["cells"][cell]["seen"]
        return client.get(headline, {"day": str(event.date)}).content.decode()

    def timed(edit: Callable[[float], str]) -> list[tuple[float, float]]:
        assert text_of(edit(0.8)) != text_of(edit(1.0))
        times = []
        for number in range(1, EDITS + 1):
            started = time.process_time()
            edit(1 + number / 200)
            times.append((sent[-1] - started, time.process_time() - sent[-1]))
        return times

    sent: list[float] = []
    request_finished.connect(lambda **_: sent.append(time.process_time()), weak=False)
    collect_between_requests()
    return {"a wind": timed(wind), "one lab result": timed(result)}
