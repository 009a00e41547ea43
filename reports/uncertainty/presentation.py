"""An Uncertainty in words and pictures."""

from typing import Any

import numpy as np

from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result import Result
from forms_engine.core.values.trace import where
from measures.numbers import show
from measures.units import pretty
from reports.uncertainty.monte_carlo import Spread, Uncertainty

_BINS = 40


def present(result: Result, found: Uncertainty) -> dict[str, Any]:
    largest = found.influences[0][1] if found.influences else 1
    return {
        "spreads": [_spread(result, spread) for spread in found.spreads],
        "chances": [
            {"verdict": verdict, "chance": chance_in_words(chance)}
            for verdict, chance in found.chances
        ],
        "influences": [
            {"label": label, "sd": show(sd, 2), "width": f"{100 * sd / largest:.1f}%"}
            for label, sd in found.influences
        ],
        "histogram": _histogram(result, found.spreads[0]),
        "stopped": f"{found.stopped:,}" if found.stopped else "",
        "limit_moves": any(
            v.required_fbio and v.measure is not result.fbio for v in result.verdicts
        ),
        "held": list(dict.fromkeys(where(value) or value.label for value in found.held)),
    }


def _spread(result: Result, spread: Spread) -> dict[str, str]:
    value, numbers = spread.value, (spread.low, spread.high, spread.sd)
    pairs = zip(result.verdicts, result.shown_verdicts, strict=True)
    shown = next((us for v, us in pairs if v.measure is value and us is not v), None)
    if shown:
        low, high, sd = (value.convert(number, shown.measure.unit) for number in numbers)
        value, ends = shown.measure, [show(n, against=shown.limit.number) for n in (low, high)]
    else:
        sd, ends = spread.sd, [result.shown(value, number) for number in numbers[:2]]
    return {
        "label": spread.label,
        "value": result.shown(value),
        "low": ends[0],
        "high": ends[1],
        "sd": show(sd, 2),
        "unit": pretty(value.unit),
    }


def chance_in_words(chance: float) -> str:
    """Draws cannot show certainty, so the ends of the scale are never claimed."""
    if chance > 0.999:
        return "over 99.9 %"
    return "under 0.1 %" if chance < 0.001 else f"{100 * chance:.1f} %"


def _histogram(result: Result, spread: Spread) -> str:
    low, high = np.percentile(spread.draws, [0.1, 99.9])
    if high - low < 1e-9 or spread.value.number is None:
        return ""
    counts, edges = np.histogram(spread.draws, _BINS, (low, high))
    shares = 100 * counts / len(spread.draws)
    steps = [
        (float(edges[n + side]), float(share)) for n, share in enumerate(shares) for side in (0, 1)
    ]

    def upright(label: str, at: float) -> Series:
        return Series(label, ((at, 0.0), (at, float(shares.max()))), "guide")

    series = [
        Series("Draws", ((float(low), 0.0), *steps, (float(high), 0.0)), "line"),
        upright("Regulatory result", spread.value.number),
    ]
    for verdict in result.verdicts:
        needed = verdict.required_fbio.number if verdict.required_fbio else None
        if needed is not None and abs(needed - spread.value.number) < 2 * (high - low):
            series.append(upright("Needed for the limit", needed))
    return plot_svg(
        Plot(
            "Spread of the draws",
            "fbio (fraction)",
            "Share of the draws (%)",
            tuple(series),
            from_origin=False,
        )
    )
