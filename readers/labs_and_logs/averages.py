"""The average of a day's readings. A historian may store many in an upset and few when steady."""

import datetime
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from measures.numbers import exact
from readers.parsed import Interview

WEIGHTED = "weighted"
_CHOICES = ((WEIGHTED, "Weight each reading by its time"), ("plain", "Count all readings alike"))
_UNEVEN = 3  # the longest step over the shortest
_MATTERS = 0.03


def days_average(
    subject: str,
    times: Sequence[datetime.time | None],
    numbers: Sequence[float],
    interview: Interview,
) -> float:
    """Asks once how to average, if the spacing of any day's readings makes a difference."""
    plain = fmean(numbers)
    seconds = [time.hour * 3600 + time.minute * 60 + time.second if time else 0 for time in times]
    points = sorted(zip(seconds, numbers, strict=True))
    steps = [(end - start, (a + b) / 2) for (start, a), (end, b) in pairwise(points) if end > start]
    lengths = [length for length, _ in steps]
    if not steps or max(lengths) <= _UNEVEN * min(lengths):
        return plain
    weighted = fmean([level for _, level in steps], lengths)
    if abs(weighted - plain) > _MATTERS * abs(plain):
        shown = [exact(float(f"{number:.3g}")) for number in (plain, weighted)]
        text = (
            f"The readings are unevenly spaced. {subject} averages {shown[0]} if all count alike, "
            f"and {shown[1]} if each is weighted by its time. How are such days averaged?"
        )
        interview.ask("spacing", "Uneven readings", text, _CHOICES)
    return weighted if interview.answers.get("spacing") == WEIGHTED else plain
