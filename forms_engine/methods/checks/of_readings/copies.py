"""Days, or runs of one day, whose results are copies of each other."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterator

from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.doubts import Doubt, listed
from forms_engine.methods.checks.facts import compound_name
from forms_engine.methods.checks.thresholds import BY_CHANCE
from measures.units import Quantity

Run = tuple[datetime.date, int]
Results = frozenset[tuple[str, Quantity]]  # by location

# How often a result that scatters by a tenth repeats itself, by its significant digits.
_REPEATS = {1: 1 / 2, 2: 1 / 5}
_FINER_REPEATS = 1 / 50


def copied_days(study: Study) -> Iterator[Doubt]:
    sampled: dict[tuple[str, Run], set[tuple[str, Quantity]]] = defaultdict(set)
    for event in study.events:
        for s in event.samples:
            if s.detected and s.value and s.value.number:
                sampled[s.compound, (event.date, s.run)].add((s.location, s.value))
    alike: dict[tuple[str, Results], list[Run]] = defaultdict(list)
    for (compound, run), found in sampled.items():
        alike[compound, frozenset(found)].append(run)
    copies: dict[tuple[Run, ...], dict[str, Results]] = defaultdict(dict)
    for (compound, same), runs in alike.items():
        if len(runs) > 1:
            copies[tuple(sorted(runs))][compound] = same
    run_count, compound_count = len({r for _, r in sampled}), len({c for c, _ in sampled})
    for group, by_compound in copies.items():
        chance = sum(_log_chance(same) for same in by_compound.values()) * (len(group) - 1)
        occasions = math.comb(run_count, len(group)) * math.comb(compound_count, len(by_compound))
        if chance + math.log(occasions) < math.log(BY_CHANCE.value):
            yield _doubt(study, group, by_compound)


def _log_chance(same: Results) -> float:
    digits = (f"{n:.9e}".partition("e")[0].replace(".", "") for n in {q.number for _, q in same})
    return sum(math.log(_REPEATS.get(len(each.rstrip("0")), _FINER_REPEATS)) for each in digits)


def _doubt(study: Study, runs: tuple[Run, ...], by_compound: dict[str, Results]) -> Doubt:
    by_day = len({date for date, _ in runs}) == len(runs)
    when = listed(date if by_day else f"run {run} of {date}" for date, run in runs)
    first = sorted(next(iter(by_compound.values())), key=lambda pair: (pair[0], pair[1].number))
    return Doubt(
        "copied-days",
        f"Every result for {listed(compound_name(study, key) for key in by_compound)} is the same "
        f"on {when}, such as {first[0][1].shown()}. Separate samples do not agree to the last digit.",
        f"One {'day' if by_day else 'run'} seems to have been copied, and would count as {len(runs)} runs. "
        "Enter the results of each, or remove the copies.",
        about=f"Results of {when}",
        places=tuple(
            f"event/{date}/sample/{location}/{compound}"
            for date, _ in runs[1:]
            for compound, same in by_compound.items()
            for location in sorted({location for location, _ in same})
        ),
    )
