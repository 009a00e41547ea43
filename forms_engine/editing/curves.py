"""What a logger's file needs to become a tracer curve: its sensor, its start, and fewer rows."""

import re
from itertools import pairwise

from forms_engine.core.forms.form import Form
from forms_engine.editing.texts import kinds_of
from forms_engine.editing.thinning import Point, thin
from measures.errors import InputError
from readers.series.curves import Series
from readers.series.values import Column

POINTS = 500  # enough for any curve, and few enough for the page to stay quick

_TRACER = re.compile(
    r"(?i)dye|tracer|rhod|(?<![a-z])(?:rwt|li)(?![a-z])|fluoresc|uranin|lithium|bromid"
)
_OTHER_SENSOR = re.compile(
    r"(?i)(?<![a-z])(?:[or]?do|t[ds]s|sal|bga|tal|f?dom)(?![a-z])|oxygen|solids|salinity|chlorophyll"
)


def is_curve(form: Form) -> bool:
    return {"time", "concentration", "background"} <= form.column.keys()


def likely_tracer(series: Series, free: list[int]) -> int | None:
    """The one column that can be meant. Among several sensors, the user chooses."""
    columns = {n: series.columns[n] for n in free if series.columns[n] is not series.time}
    named = [n for n, column in columns.items() if _TRACER.search(column.header)]
    amounts = [
        n
        for n in named or columns
        if "concentration" in kinds_of(columns[n].unit)
        and (named or not _OTHER_SENSOR.search(columns[n].header))
    ]
    return next((each[0] for each in (amounts, named, list(columns)) if len(each) == 1), None)


def averaged(series: Series, times: list[float], tracer: Column) -> list[Point]:
    """Its points name the rows of the file. Rows without a value are bridged."""
    found = zip(series.rows, times, tracer.values, strict=True)
    readings = [(row, time, value) for row, time, value in found if value is not None]
    for (_, earlier, _), (row, time, _) in pairwise(readings):
        if time < earlier:
            raise InputError(f"Row {row}: the time runs backwards.")
    points = thin([time for _, time, _ in readings], [value for *_, value in readings], POINTS)
    return [
        Point(round(time, 9), float(f"{value:.7g}"), *sorted((readings[a][0], readings[b][0])))
        for time, value, a, b in points
    ]
