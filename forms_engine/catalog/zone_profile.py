"""The plot of modelled against measured concentrations, which two forms share."""

from forms_engine.core.plots import Plot, Point, Series
from forms_engine.core.sheets import Sheet


def profile_plot(sheet: Sheet) -> Plot | None:
    def along(key: str) -> tuple[Point, ...]:
        cells = enumerate(sheet.column(key), 1)
        return tuple((zone, cell.number) for zone, cell in cells if cell.number is not None)

    if len(along("concentration")) < 2:
        return None
    return Plot(
        "Concentration along the unit",
        "Zone, in flow order",
        "Concentration (mg/L)",
        (
            Series("Calculated", along("concentration"), "line"),
            Series("Measured", along("measured")),
        ),
        x_ticks=tuple((zone, str(zone)) for zone in range(1, len(sheet.rows) + 1)),
    )
