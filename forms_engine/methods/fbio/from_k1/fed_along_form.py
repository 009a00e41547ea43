"""Adding up zones in series where inlets feed more than the first of them."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import FRACTION, POSITIVE, Line
from forms_engine.methods.common_lines import zone_table
from forms_engine.methods.fbio.from_k1.in_series_forms import TOTALS, ZONES_IN_SERIES


def _step(key: str, label: str, unit: str, formula: str, when: str = "") -> Line:
    return Line(key, label, unit, formula, when=when, hidden=True)


# The zones' balances with recycle and backflow, eliminated from the inlet on and solved from the
# outlet back. A zone's concentration is fed + of_next × the next zone's + of_exit × the exit's.
_WITH_MIXING = (
    _step("loss", "Removal over concentration", "m3/s", "flow * (1 - left) / left", "left > 0"),
    _step("forward", "Flow with the recycle", "m3/s", "total(flow, recycle)"),
    _step("back", "Backflow to the zone before", "m3/s", "either(backmix, 0) * last.forward"),
    _step("inflow", "Flow from the zone before", "m3/s", "total(prev.forward, back)"),
    _step(
        "divisor",
        "Net outflow and removal",
        "m3/s",
        "total(forward, back, next.back) + loss - inflow * either(prev.of_next, 0)",
    ),
    _step("fed", "Part from the inlets", "mg/L", "total(entering, inflow * prev.fed) / divisor"),
    _step("of_next", "Part from the next zone", "", "either(next.back, 0) / divisor"),
    _step(
        "of_exit",
        "Part from the recycle",
        "",
        "either(inflow * prev.of_exit, recycle, 0) / divisor",
    ),
    _step(
        "level",
        "Concentration with mixing",
        "mg/L",
        "fed + of_next * either(next.level, 0) + of_exit * last.fed / (1 - last.of_exit)",
    ),
    _step(
        "degraded", "Biodegraded with mixing", "g/s", "level * flow * zone_fb / left", "left > 0"
    ),
)

ZONES_FED_ALONG = Form(
    ("c-zones-inlets",),
    "fbio of the unit from its zones and inlets",
    (
        Line("load", "Load of all the inlets", "g/s", "total(col.entering)"),
        *TOTALS,
        Line(
            "recycle",
            "Recycle flow",
            "m3/s",
            needed=False,
            section="For comparison: with recycle and backmixing",
        ),
        Line(
            "mixed_fbio",
            "fbio with the recorded recycle and backmixing",
            "",
            "total(col.degraded) / load",
            when="(present(recycle) or count(col.backmix) > 0) and min(col.left) > 0",
        ),
    ),
    table=zone_table(
        Line("flow", "Wastewater passing", "m3/s", valid=POSITIVE),
        Line("entering", "Load from inlets", "g/s", needed="row == 1"),
        Line("zone_fb", "Biodegraded, of the zone's load", valid=FRACTION),
        Line("zone_fe", "Emitted, of the zone's load", valid=FRACTION),
        _step("left", "Remaining, of the zone's load", "", "max(0, 1 - zone_fb - zone_fe)"),
        _step("reaching", "Reaching it, of the unit's load", "", "total(prev.fr, entering / load)"),
        Line("fb", "Biodegraded, of the unit's load", "", "zone_fb * reaching"),
        Line("fe", "Emitted, of the unit's load", "", "zone_fe * reaching"),
        Line("fr", "Remaining, of the unit's load", "", "left * reaching"),
        Line("backmix", "Backmix ratio", needed=False, when="row > 1"),
        *_WITH_MIXING,
        after="",
    ),
    basis="derived",
    source="Appendix C, section I, and the multiple zones document, section IV.A",
    purpose="Each zone acts on what the zone before leaves and on what its own inlets bring.",
    interpretations=(
        "Where inlets feed several zones, Fbio takes a backmix ratio as a multiple of the unit's whole flow, all inlets and the recycle together.",
    ),
    checks=ZONES_IN_SERIES.checks,
)
