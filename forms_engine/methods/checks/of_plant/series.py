"""Treatment before the unit: what enters each process must be what the streams or the last one bring."""

from collections.abc import Iterator
from statistics import fmean

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.doubts import Doubt, listed
from forms_engine.methods.checks.thresholds import STREAM_LOAD_APART
from forms_engine.methods.limits.subpart_g.required_removal import plain_stream_mass
from forms_engine.methods.limits.subpart_g.series import by_compound
from forms_engine.methods.limits.subpart_g.series_forms import PROCESS_MASSES
from measures.numbers import show

Loads = dict[str, float]  # kg/hr, by compound
_ABSURD = 1e50  # the limit's form refuses such a stream


def are_apart(pair: tuple[float, float], factor: float) -> bool:
    return _ABSURD > max(pair) > factor * min(pair)


def process_loads(book: Book) -> Iterator[Doubt]:
    study = book.study
    source, brought = (
        "the treated streams on record carry",
        carried_by_streams(study, pretreated=True),
    )
    for process in _processes(book):
        entering = _mean_loads(study, process, "mass_in")
        apart = [
            compound
            for compound in study.compounds
            if (key := compound.key) in entering and key in brought
            if are_apart((entering[key], brought[key]), STREAM_LOAD_APART.value)
        ]
        if apart:
            first, *others = apart
            yield Doubt(
                "process-inlet-differs",
                f"{show(entering[first.key])} kg/hr of {first.name} enters this process, but {source} {show(brought[first.key])} kg/hr."
                + f" The same is seen for {listed(c.name for c in others)}." * bool(others),
                "A flow or a concentration may be in the wrong unit, or a stream may be missing or not marked as treated.",
                value=process["entering"],
            )
        source, brought = (
            "the process before it lets through",
            _mean_loads(study, process, "mass_out"),
        )


def carried_by_streams(study: Study, *, pretreated: bool) -> Loads:
    loads: Loads = {}
    for stream in study.unit.streams:
        if stream.flow and stream.pretreated == pretreated:
            for key in stream.concentrations:
                mass = plain_stream_mass(stream, key, study.compound(key))
                loads[key] = loads.get(key, 0) + mass
    return loads


def let_through(book: Book) -> Loads:
    """What leaves the last process before the unit, as far as that was measured."""
    processes = _processes(book)
    return _mean_loads(book.study, processes[-1], "mass_out") if processes else {}


def _processes(book: Book) -> list[Sheet]:
    return [sheet for sheet in book.result.sheets if sheet.form is PROCESS_MASSES]


def _mean_loads(study: Study, process: Sheet, column: str) -> Loads:
    keys = {compound.name: compound.key for compound in study.compounds}
    return {
        keys[name]: fmean(loads)
        for name, cells in by_compound(process, column).items()
        if name in keys and (loads := [cell.number for cell in cells if cell.number is not None])
    }
