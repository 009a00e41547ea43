"""The error that comes of dividing a unit into so few zones, and whether it matters."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import ANY, FRACTION, POSITIVE, Check, Line, Table
from forms_engine.methods.common_lines import zone_table

_SOURCE = "Multiple zones document, section IV.C.5"
_TOWARDS_INLET = "max(C, min(inlet, C * C / end))"


def _log_mean(edge: str) -> str:
    return f"(C if {edge} == C else ({edge} - C) / ln({edge} / C))"


DIVISION_ERROR = Form(
    ("mz-division-error",),
    "Error of the division into zones",
    (
        Line("load", "Total loading", "g/s", valid=POSITIVE),
        Line("inlet", "Concentration entering, waste plus recycle", "mg/L", valid=POSITIVE),
        Line("outlet", "Concentration leaving", "mg/L", valid=POSITIVE),
        Line("as_divided", "Air stripping of these zones", "g/s", "total(col.stripping)"),
        Line("finely", "Air stripping of very many zones", "g/s", "total(col.finer_stripping)"),
        Line(
            "error",
            "By how much more zones would lower fbio",
            "",
            "(finely - as_divided) / load",
            result=True,
            interpretation="EPA gives no way to estimate the error of a division. Fbio takes each result for the middle of its zone, lets the concentration change by a steady factor "
            "from one middle to the next, and works out the stripping of very many zones. A zone with an inlet goes on in the same way towards that inlet, up to the inlet's concentration.",
        ),
    ),
    table=zone_table(
        Line("C", "Concentration", "mg/L", valid=POSITIVE),
        Line("area", "Area", "m2", valid=POSITIVE),
        Line("KL", "KL", "m/s"),
        Line("fed", "Has an inlet", kind="yes-no", default=False),
        Line("stripping", "Air stripping", "g/s", "KL * area * C"),
        Line(
            "start",
            "At its start",
            "mg/L",
            f"max(prev.end, {_TOWARDS_INLET}) if fed else either(prev.end, {_TOWARDS_INLET})",
        ),
        Line("end", "At its end", "mg/L", "either(sqrt(C * next.C), outlet)"),
        Line("finer", "Mean over it", "mg/L", f"({_log_mean('start')} + {_log_mean('end')}) / 2"),
        Line("finer_stripping", "Stripping at that mean", "g/s", "KL * area * finer"),
        after="outlet",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="In a mass balance only the stripping depends on the zones. The figures are the means of the events.",
)

SERIES_ERROR = Form(
    ("mz-series-error",),
    "Error of the division into zones, from K1",
    (
        Line("load", "Total loading", "g/s", valid=POSITIVE),
        Line("as_divided", "fbio of these zones", "", "total(col.fb)"),
        Line("finely", "fbio of very many zones", "", "total(col.finer_fb)"),
        Line(
            "error",
            "By how much more zones would lower fbio",
            "",
            "as_divided - finely",
            result=True,
            interpretation="EPA gives no way to estimate the error of a division. With rate constants, Fbio takes very many zones to be plug flow, in which each zone keeps its K1 and KL.",
        ),
    ),
    table=zone_table(
        Line("entering", "Entering, of the unit's load", valid=FRACTION),
        Line("zone_fb", "Biodegraded, of the zone's load", valid=FRACTION),
        Line("left", "Remaining, of the zone's load", valid=POSITIVE),
        Line("fb", "Biodegraded, of the unit's load", "", "zone_fb * total(prev.fr, entering)"),
        Line("fr", "Remaining, of the unit's load", "", "left * total(prev.fr, entering)"),
        Line(
            "finer_fr",
            "Remaining in plug flow",
            "",
            "exp(1 - 1 / left) * total(prev.finer_fr, entering)",
        ),
        Line(
            "finer_fb",
            "Biodegraded in plug flow",
            "",
            "(total(prev.finer_fr, entering) - finer_fr) * zone_fb / (1 - left) if left < 1 else 0",
        ),
        after="load",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="Sets the zones in series against the same zones in plug flow. The figures are the means of the events.",
)

ENOUGH_ZONES = Form(
    ("mz-enough-zones",),
    "Are there enough zones?",
    (
        Line(
            "error",
            "Error of the division, weighted by load",
            "",
            "abs(sumproduct(col.load, col.error)) / total(col.load)",
            against="margin",
        ),
        Line("fbio", "fbio of the evaluation", valid=FRACTION, against="required"),
        Line("required", "fbio at which the limit is just met", against="fbio"),
        Line("margin", "Distance of fbio from the limit", "", "abs(fbio - required)"),
        Line("enough", "There are enough zones", "", "error <= margin", kind="yes-no", result=True),
    ),
    table=Table(
        (
            Line("load", "Load", "g/s", valid=POSITIVE),
            Line("error", "By how much more zones would lower fbio", valid=ANY),
        ),
        row_name="Compound",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="EPA asks that the error of using few zones be no more than the distance of fbio from its limit.",
    checks=(
        Check(
            "warning",
            "too-few-zones",
            "not enough and fbio >= required",
            "The limit is met by {margin} in fbio, but the error of the division into zones is estimated at {error}. "
            "Divide the unit into more zones, or say why each zone is uniform.",
            line="enough",
        ),
        Check(
            "note",
            "more-zones-could-decide",
            "not enough and fbio < required",
            "The limit is missed by {margin} in fbio, which is less than the estimated error of the division into zones, {error}. More zones would settle it.",
            line="enough",
        ),
    ),
)
