"""The plot of calculated against measured concentrations, which two forms share."""

from forms_engine.core.plots.plot import Plot, Point, Series
from forms_engine.core.sheets.sheet import Sheet


def along_zones(sheet: Sheet, column: str) -> tuple[Point, ...]:
    cells = enumerate(sheet.column(column), 1)
    return tuple((zone, cell.number) for zone, cell in cells if cell.number is not None)


def zone_ticks(sheet: Sheet) -> tuple[tuple[float, str], ...]:
    return tuple((zone, str(zone)) for zone in range(1, len(sheet.rows) + 1))


def profile_plot(sheet: Sheet) -> Plot | None:
    calculated, measured = along_zones(sheet, "concentration"), along_zones(sheet, "measured")
    if len(calculated) < 2:
        return None
    return Plot(
        "Concentration along the unit",
        "Zone, in flow order",
        "Concentration (mg/L)",
        (Series("Calculated", calculated, "line"), Series("Measured", measured)),
        x_ticks=zone_ticks(sheet),
    )
