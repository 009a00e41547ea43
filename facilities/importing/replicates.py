"""Matching a file's results for one day, place and compound with those already recorded."""

import datetime
from collections.abc import Callable
from itertools import count
from typing import Any

from facilities.importing import stored
from facilities.models import Sample
from measures.units import Quantity
from readers.parsed import Result

Pair = tuple[Result, Sample | None, int]  # and the number of the replicate


def result_values(result: Result, sample: Sample | None) -> dict[str, Any]:
    """The fields of the sample after the import. What the file does not say stays as it was."""
    values = {
        "value": _quantity(result),
        "detected": result.detected,
        "qualifier": result.qualifier[:40],
        "mdl": result.mdl,
        "reporting_limit": result.reporting_limit,
        "method": result.method[:100],
        "sampled_at": _sampled_at(result),
    }
    if sample:
        kept = ["method", "sampled_at"]
        if _agrees(result, sample):
            kept += ["qualifier", "mdl", "reporting_limit"]
        values |= {name: getattr(sample, name) for name in kept if not values[name]}
    return values


def pair_up(
    results: list[Result], samples: list[Sample], on_clash: Callable[[], str | None]
) -> list[Pair]:
    """By replicate number, then by equal value, then in order; so the order of rows is immaterial."""
    if len(results) == 1 and not samples:  # by far the commonest
        (only,) = results
        return [(only, None, only.replicate or (2 if only.is_duplicate else 1))]
    free = {sample.replicate: sample for sample in samples}
    recorded = set(free)
    pairs: list[Pair] = [
        (r, free.pop(r.replicate, None), r.replicate) for r in results if r.replicate
    ]
    waiting = sorted((r for r in results if not r.replicate), key=lambda r: r.is_duplicate)
    for needs_agreement in (True, False):
        unmatched = []
        for result in waiting:
            fitting = (
                sample
                for sample in free.values()
                if _may_be(result, sample) and (not needs_agreement or _agrees(result, sample))
            )
            sample = next(fitting, None)
            is_missing_first = not result.is_duplicate and 1 not in recorded
            if sample and not is_missing_first and (needs_agreement or on_clash() != "add"):
                pairs.append((result, free.pop(sample.replicate), sample.replicate))
            else:
                unmatched.append(result)
        waiting = unmatched
    taken = recorded | {number for _, _, number in pairs}
    later = (number for number in count(2) if number not in taken)
    for result in waiting:
        number = next(later) if result.is_duplicate or 1 in taken else 1
        taken.add(number)
        pairs.append((result, None, number))
    return pairs


def _may_be(result: Result, sample: Sample) -> bool:
    """A field duplicate is never the first replicate, and another time means another sample."""
    if result.is_duplicate and sample.replicate == 1:
        return False
    return not (result.time and sample.sampled_at) or _sampled_at(result) == sample.sampled_at


def _agrees(result: Result, sample: Sample) -> bool:
    return result.detected == sample.detected and stored.same(sample.value, _quantity(result))


def _quantity(result: Result) -> Quantity | None:
    return None if result.value is None else Quantity(result.value, result.unit)


def _sampled_at(result: Result) -> datetime.datetime | None:
    if not (result.date and result.time):
        return None
    return datetime.datetime.combine(result.date, result.time)
