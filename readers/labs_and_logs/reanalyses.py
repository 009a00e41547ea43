"""One sample has one result for a compound: a second is a copy, a dilution or a re-run."""

import re
from collections import defaultdict
from functools import lru_cache

from measures.units import find_unit
from readers.parsed import ParsedFile, Remark, Result

_SUFFIX = re.compile(r"(?i)(?:(?<=\d)|[-_ (]+)(?:dl|dil|re|ra|rx|rr|rerun|reanalysis)\d?\)?$")
_WHICH = (
    ("lowest-limit", "The one with the lowest limit"),
    ("first", "The first in the file"),
    ("last", "The last in the file"),
    ("all", "All of them, as replicates"),
)


def settle_repeated_results(parsed: ParsedFile) -> None:
    _drop_reanalyses(parsed)
    _drop_copies(parsed)


@lru_cache(maxsize=4096)
def _original(sample: str) -> str:
    """L1-01DL and L1-01RE1 are the sample L1-01 again."""
    return _SUFFIX.sub("", sample)


def _drop_reanalyses(parsed: ParsedFile) -> None:
    samples: dict[object, list[Result]] = defaultdict(list)
    for r in parsed.results:
        if r.compound and r.location:
            key = (r.date, r.time, r.location, r.compound, r.run, r.replicate, r.is_duplicate)
            samples[*key, _original(r.sample)].append(r)
    dropped = set()
    for results in (each for each in samples.values() if len(each) > 1):
        in_range = _within_range(results)
        kept = _chosen(in_range, parsed)
        for result in results:
            if not any(result is each for each in kept):
                why = "was analyzed again" if result in in_range else "was over the range (E)"
                text = f"The sample {why}. Its result in {kept[0].place} counts."
                parsed.skipped.append(Remark(result.place, text))
                dropped.add(id(result))
    if dropped:
        parsed.results = [result for result in parsed.results if id(result) not in dropped]


def _has(result: Result, code: str) -> bool:
    return bool(re.search(rf"\b[BHJ]?{code}[BHJ]?\b", result.qualifier))


def _within_range(results: list[Result]) -> list[Result]:
    """E marks a result above the calibration, for which the laboratory ran a dilution."""
    others = [result for result in results if not _has(result, "E")]
    is_diluted = any(r.detected and (r.sample or _has(r, "D")) for r in others)
    return others if is_diluted else results


def _limit(result: Result) -> float:
    limit = result.mdl or result.reporting_limit
    return limit.to("mg/L") if limit and find_unit(limit.unit, "concentration") else float("inf")


def _chosen(results: list[Result], parsed: ParsedFile) -> list[Result]:
    first, last = results[0], results[-1]
    if not first.sample or len({(r.sample, _limit(r)) for r in results}) == 1:
        return results
    text = (
        f"Some samples were analyzed more than once, as in {first.place} and {last.place}. "
        "Which result counts?"
    )
    answer = parsed.interview.ask("reanalysis", "Re-runs", text, _WHICH)
    choices = {"lowest-limit": min(results, key=_limit), "first": first, "last": last}
    return [choices[answer]] if answer in choices else results


def _drop_copies(parsed: ParsedFile) -> None:
    first_of: dict[object, Result] = {}
    kept = []
    for result in parsed.results:
        if result.compound and result.location and (result.sample or result.replicate):
            key = (result.date, result.time, result.location, result.compound, result.run)
            identity = (*key, result.replicate or (result.sample, result.is_duplicate))
            first = first_of.setdefault(identity, result)
            if first is not result:
                if (first.value, first.unit) == (result.value, result.unit):
                    parsed.skipped.append(Remark(result.place, f"It repeats {first.place}."))
                    continue
                text = f"The same sample has another result in {first.place}."
                if result.replicate:
                    parsed.problems.append(Remark(result.place, text))
                    continue
                parsed.notes.append(Remark(result.place, f"{text} Both are kept as replicates."))
        kept.append(result)
    parsed.results = kept
