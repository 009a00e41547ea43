"""Averaging a logger's readings into fewer points that have the same area and mean time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]


class Point(NamedTuple):
    time: float
    value: float
    first: int  # the indexes of the readings that it averages
    last: int


def thin(times: Sequence[float], values: Sequence[float], count: int) -> list[Point]:
    """At most `count` points. The times never fall; those below zero are the baseline's."""
    t, c = np.array(times, float), np.array(values, float)
    start = int(np.searchsorted(t, 0))
    groups = np.array_split(np.arange(start), min(start, count // 20)) if start else []
    before = [Point(float(t[g].mean()), float(c[g].mean()), int(g[0]), int(g[-1])) for g in groups]
    after = _project(t[start:], c[start:], count - len(before)) if start < len(t) else []
    return before + [p._replace(first=p.first + start, last=p.last + start) for p in after]


def _project(times: Numbers, values: Numbers, count: int) -> list[Point]:
    """Each reading's area is shared between the points on either side of it, by its nearness.

    By trapezoids, that keeps the area and the first moment exactly, and the second to within the
    square of the points' spacing. Half of the points are spread evenly, and half by area.
    """
    t, firsts, moment = np.unique(times, return_index=True, return_inverse=True)
    c = np.bincount(moment, values) / np.bincount(moment)
    lasts = np.append(firsts[1:], len(times)) - 1
    if len(t) <= count:
        return list(map(Point, t.tolist(), c.tolist(), firsts.tolist(), lasts.tolist()))
    widths = _widths(t)
    area = np.cumsum(widths * np.abs(c - np.quantile(c, 0.1)))
    progress = (t - t[0]) / (t[-1] - t[0]) + (area - area[0]) / (area[-1] - area[0] or 1)
    kept = np.unique(np.searchsorted(progress, np.linspace(0, progress[-1], count)))
    left = np.minimum(np.searchsorted(t[kept], t, side="right") - 1, len(kept) - 2)
    nearness = (t - t[kept][left]) / np.diff(t[kept])[left]
    shares = np.bincount(left, widths * c * (1 - nearness), len(kept))
    shares += np.bincount(left + 1, widths * c * nearness, len(kept))
    means = shares / _widths(t[kept])
    first, last = firsts[np.append(0, kept[:-1] + 1)], lasts[np.append(kept[1:] - 1, kept[-1])]
    return [
        Point(float(t[k]), float(means[n]), int(first[n]), int(last[n])) for n, k in enumerate(kept)
    ]


def _widths(times: Numbers) -> Numbers:
    """The stretch of time for which each reading stands, under the trapezoid rule."""
    steps = np.diff(times)
    return (np.append(steps, 0) + np.append(0, steps)) / 2
