"""The graphs of tracer curves, with time in the unit that suits the test's length."""

from collections.abc import Sequence
from math import inf

from forms_engine.core.plots.plot import Plot, Point, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points

_TIME_UNITS = (("day", 86400), ("hr", 3600), ("min", 60))
_ABOVE_BASELINE = "Tracer above the baseline (mg/L)"


def _time_unit(curve: Sequence[Point]) -> tuple[str, int]:
    length = max(time for time, _ in curve)
    return next(((name, size) for name, size in _TIME_UNITS if length >= 5 * size), ("s", 1))


def _measured(sheet: Sheet) -> tuple[Point, ...]:
    return points(sheet.column("time"), sheet.column("net"))


def _left_out(sheet: Sheet) -> tuple[Point, ...]:
    rows = [row for row in sheet.rows if row["left_out"].known]
    read = points((row["time"] for row in rows), (row["concentration"] for row in rows))
    baseline = sheet["baseline"].number
    return () if baseline is None else tuple((time, c - baseline) for time, c in read)


def _curve_plot(title: str, sheet: Sheet, *marks: Series, until: float = inf) -> Plot | None:
    curve, left_out = (
        tuple(point for point in each if point[0] <= until)
        for each in (_measured(sheet), _left_out(sheet))
    )
    if not curve:
        return None
    name, size = _time_unit(curve)
    drawn = (Series("Measured", curve, "joined"), *marks)
    series = tuple(
        Series(each.label, tuple((time / size, c) for time, c in each.points), each.style)
        for each in (*drawn, Series("Left out", left_out, "left-out"))
    )
    return Plot(title, f"Time since the release ({name})", _ABOVE_BASELINE, series)


def _95_percent_point(sheet: Sheet) -> Series:
    found = points([sheet["time_95"]], [sheet["level"]])
    corner = tuple(spot for t, c in found for spot in ((0.0, c), (t, c), (t, 0.0)))
    return Series("95 % of the peak, and the mixing time", corner, "guide")


def pulse_plot(sheet: Sheet) -> Plot | None:
    return _curve_plot("Tracer in the effluent after a pulse", sheet, _95_percent_point(sheet))


def rise_plot(sheet: Sheet) -> Plot | None:
    """Only where the whole curve squeezes its rise against the axis."""
    peak_time = sheet["peak_time"].number
    if not peak_time or _measured(sheet)[-1][0] < 8 * peak_time:
        return None
    mark = _95_percent_point(sheet)
    return _curve_plot("The rise of the curve, enlarged", sheet, mark, until=2 * peak_time)


def step_plot(sheet: Sheet) -> Plot | None:
    return _curve_plot("Tracer in the effluent after a step", sheet, _95_percent_point(sheet))


def moments_plot(sheet: Sheet) -> Plot | None:
    found = points([sheet["mean"]], [sheet["peak"]])
    upright = tuple(spot for t, c in found for spot in ((t, 0.0), (t, c)))
    mean = Series("Mean residence time", upright, "guide")
    return _curve_plot("Tracer in the effluent after a pulse", sheet, mean)


def extrapolation_plot(sheet: Sheet) -> Plot | None:
    late = points(sheet.column("inverse_time"), sheet.column("net"))
    peak, rise = sheet["peak"].number, sheet["rise"].number
    if peak is None or rise is None:
        return None
    name, size = _time_unit(_measured(sheet))
    far = max(inverse for inverse, _ in late)
    series = (
        Series("Long times", tuple((inverse * size, c) for inverse, c in late)),
        Series("Least-squares line", ((0.0, peak), (far * size, peak + rise * far)), "line"),
    )
    return Plot(
        "Extrapolation to the peak",
        f"1/time (1/{name})",
        _ABOVE_BASELINE,
        series,
        from_origin=False,
    )
