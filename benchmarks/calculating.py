"""The engine, with no database."""

import datetime
import itertools
import random
import statistics
import subprocess
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import openpyxl

from benchmarks.jobs import cost_of_signing
from benchmarks.measuring import Row, seconds, typical_seconds
from forms_engine.core.results.result_json import dump_result
from forms_engine.core.study.file import dump_study, load_study
from forms_engine.core.study.inputs import Study
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from reports.uncertainty.errors import Assumptions
from reports.uncertainty.monte_carlo import simulate
from tests.installations.processes import ROOT, Installation

KRAFT_MILL = ROOT / "examples/kraft-mill.json"
THIRTY_COMPOUNDS = ROOT / "tests/cases/thirty-compounds.json"


def chemical_plant(days: int) -> Study:
    """Thirty compounds. No two days or zones are alike, so the PDF can share nothing between them."""
    study, chance = load_study(THIRTY_COMPOUNDS.read_bytes()), random.Random(1)

    def near(quantity: Quantity | None, share: float) -> Quantity | None:
        factor = chance.uniform(1 - share, 1 + share)
        return quantity and replace(quantity, number=float(f"{quantity.number * factor:.3g}"))

    events = [
        replace(
            event,
            date=study.events[0].date + datetime.timedelta(day),
            flow=near(event.flow, 0.05),
            wind=near(event.wind, 0.2),
            zones=tuple(replace(z, temperature=near(event.temperature, 0.03)) for z in event.zones),
            samples=tuple(replace(s, value=near(s.value, 0.05)) for s in event.samples),
        )
        for day, event in zip(range(days), itertools.cycle(study.events), strict=False)
    ]
    return replace(study, events=tuple(events))


def kraft_mill(times: int = 1) -> Study:
    """With its events repeated on the days that follow."""
    study = load_study(KRAFT_MILL.read_bytes())
    events = [
        replace(event, date=study.events[0].date + datetime.timedelta(day))
        for day, event in enumerate(study.events * times)
    ]
    return replace(study, events=tuple(events))


def against_libreoffice(folder: Path) -> Iterator[Row]:
    installation = Installation(folder)
    workbook = folder / "mill.xlsx"
    installation.fbio("evaluate", KRAFT_MILL, "--xlsx", workbook)
    openpyxl.load_workbook(workbook).save(workbook)  # drops the cached values
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "csv",
        "--outdir",
        folder,
        workbook,
    ]
    works = (
        partial(installation.fbio, "evaluate", KRAFT_MILL),
        partial(subprocess.run, command, check=True, capture_output=True),
    )
    # In turns, so that a busy moment costs both. The first turn makes LibreOffice's profile.
    turns = [[seconds(work) for work in works] for _ in range(8)][1:]
    ours, theirs = map(statistics.median, zip(*turns, strict=True))
    assert "0.9195" in (folder / "mill.csv").read_text(errors="replace")
    yield Row(
        "`fbio evaluate` on the kraft-mill test, whole process",
        f"{ours:.2f} s against {theirs:.2f} s: {theirs / ours:.1f} times faster",
        "3 times faster than LibreOffice",
        theirs / ours >= 3,
    )


def _from_file_to_json(text: str) -> None:
    dump_result(evaluate(load_study(text)))


def _allocated_megabytes(text: str) -> float:
    tracemalloc.start()
    _from_file_to_json(text)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def ten_times_the_events(folder: Path) -> Iterator[Row]:
    texts = [dump_study(kraft_mill(times)) for times in (1, 10)]
    # In turns, so that a slow spell of the machine falls on both.
    turns = [[seconds(partial(_from_file_to_json, text)) for text in texts] for _ in range(15)]
    short, long = (statistics.median(times) for times in zip(*turns, strict=True))
    small, large = map(_allocated_megabytes, texts)
    yield Row(
        "Evaluating 150 events against 15",
        f"{long / short:.1f} times the time ({long * 1000:.0f} ms), "
        f"{large / small:.1f} times the memory ({large:.0f} MB)",
        "at most 12 times",
        max(long / short, large / small) <= 12,
    )
    few, many = (cost_of_signing(folder / str(times), "kraft_mill", times) for times in (1, 10))
    slower, larger = (many[what] / few[what] for what in ("seconds", "megabytes"))
    yield Row(
        "Signing 150 events against 15",
        f"{slower:.1f} times the time ({many['seconds']:.0f} s), "
        f"{larger:.1f} times the memory ({many['megabytes']:.0f} MB)",
        "at most 12 times",
        max(slower, larger) <= 12,
    )


def draws(folder: Path) -> Iterator[Row]:
    study = kraft_mill()
    time = typical_seconds(lambda: simulate(evaluate(study), Assumptions(draws=10_000)))
    yield Row("10,000 draws on the kraft-mill test", f"{time:.2f} s", "2 s", time < 2)
