"""The plots of Form XII."""

import math

from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.kinetics.batch.direct_fit import log_falls


def reciprocal_plot(sheet: Sheet) -> Plot | None:
    kept = points(sheet.column("D"), sheet.column("G_fitted"))
    out = [row for row in sheet.rows if row["left_out"].known]
    if not kept:
        return None

    def line(slope: float | None, intercept: float | None) -> tuple[tuple[float, float], ...]:
        if slope is None or intercept is None:
            return ()
        return tuple((d, intercept + slope * d) for d in (0.0, max(d for d, _ in kept)))

    direct = line(sheet["slope_used"].number, sheet["intercept_used"].number)
    return Plot(
        "Reciprocal of the adjusted rate against concentration",
        "Log mean concentration, column D (mg/L)",
        "1 / adjusted rate, column G (hr)",
        (
            Series("Intervals", kept),
            Series("Least squares", line(sheet["4"].number, sheet["5"].number), "line"),
            *([Series("Direct fit", direct, "line")] if direct else []),
            Series("Left out", points((r["D"] for r in out), (r["G"] for r in out)), "left-out"),
        ),
    )


def curve_plot(sheet: Sheet) -> Plot | None:
    measured = points(sheet.column("B"), sheet.column("sample"))
    if not sheet["intercept_used"].known:
        return None
    keys = ("curve_start", "1", "curve_intercept", "curve_slope")
    start, *constants = (sheet[key].number or 0.0 for key in keys)
    began, ended = min(measured)[0], max(measured)[0]
    along = [(ended - began) * step / 60 for step in range(61)]
    falls = log_falls(along, start, *constants)
    curve = tuple(
        (began + t, start * math.exp(-fall)) for t, fall in zip(along, falls, strict=True)
    )
    out = [row for row in sheet.rows if row["left_out"].known]
    return Plot(
        "The samples and the direct fit",
        "Time (hr)",
        "Concentration (mg/L)",
        (
            Series("Samples", measured),
            Series("Direct fit", curve, "line"),
            Series("Left out", points((r["B"] for r in out), (r["S"] for r in out)), "left-out"),
        ),
    )
