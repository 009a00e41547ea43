from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import COUNT, POSITIVE, Check, Line
from forms_engine.methods.common_lines import recycle_flow_check, zone_table

_SOURCE = "Multiple zones document, section IV.A"
_FRACTIONS = ("fbio", "fe", "fr")
DEFAULT_BACKMIX = 3  # of EPA's Table 3

SECTION_EXTENT = Form(
    ("mz-section-extent",),
    "The section that is evaluated",
    (
        Line("unit_zones", "Zones of the unit", valid=COUNT),
        Line(
            "zones",
            "Zones in the section, counted from the inlet",
            valid=COUNT,
            help="Sample each of them, and the zone just beyond. Of that zone only the concentration and the backmix ratio are needed.",
        ),
    ),
    basis="derived",
    source=_SOURCE,
    purpose="Where the first part of a basin degrades enough, the rest need not be characterized.",
    checks=(
        Check(
            "error",
            "section-beyond-unit",
            "zones > unit_zones",
            "The section cannot have {zones} zones: the unit has {unit_zones}.",
            line="zones",
        ),
        Check(
            "note",
            "section-is-unit",
            "zones == unit_zones",
            "The section is the whole unit. Use the zone concentrations procedure, which can also show that a limit is missed.",
            line="zones",
        ),
    ),
)

SECTION_BALANCE = Form(
    ("mz-section",),
    "Biodegradation in the first section, from its concentrations",
    (
        Line("flow", "Flow of wastewater treated in the unit", "m3/s", valid=POSITIVE),
        Line("recycle", "Recycle flow added to the unit", "m3/s", needed=False),
        Line("inlet", "Concentration in the wastewater", "mg/L", valid=POSITIVE),
        Line("returned", "Concentration in the recycle flow", "mg/L", needed="recycle > 0"),
        Line("total_flow", "Total inlet flow", "m3/s", "total(flow, recycle)"),
        Line("load", "Total loading", "g/s", "total(flow * inlet, recycle * returned)"),
        Line("stripping", "Removal by air stripping", "g/s", "total(col.stripping)"),
        Line("leaving", "Concentration leaving the section", "mg/L", section="The section's end"),
        Line("backmix", "Backmix ratio of the zone beyond"),
        Line("beyond", "Concentration in the zone beyond", "mg/L", needed="backmix > 0"),
        Line("later_flow", "Flow of inlets beyond the section", "m3/s", needed=False),
        Line("later_load", "Load of those inlets", "g/s", needed="later_flow > 0"),
        Line("backflow", "Backflow into the section", "m3/s", "backmix * total_flow"),
        Line(
            "carried_out",
            "Carried out of the section",
            "g/s",
            "(total_flow - either(later_flow, 0) + backflow) * leaving",
        ),
        Line("carried_back", "Carried back into it", "g/s", "backflow * beyond"),
        Line(
            "passed_on",
            "Left to the rest of the unit",
            "g/s",
            "total(carried_out, later_load) - either(carried_back, 0)",
            interpretation="EPA asks that the backflow at a section's end be accounted for, and gives no equation. Fbio exchanges the backmix ratio times the total flow "
            "between the section's last zone and the next, each at its own concentration. Nothing beyond the section earns credit.",
        ),
        Line(
            "biodegraded",
            "Removal by biodegradation",
            "g/s",
            "load - stripping - passed_on",
            section="Result",
        ),
        Line(
            "fbio",
            "Fraction biodegraded in the section, fbio",
            "",
            "biodegraded / load",
            result=True,
        ),
        Line("fe", "Fraction emitted to the air in the section, fe", "", "stripping / load"),
        Line("fr", "Fraction left to the rest of the unit", "", "passed_on / load"),
        Line(
            "backmixed_fbio",
            f"For comparison: fbio at EPA's default backmix ratio of {DEFAULT_BACKMIX}",
            "",
            f"max(0, fbio - ({DEFAULT_BACKMIX} - backmix) * total_flow * (leaving - beyond) / load)",
            when=f"0 < backmix < {DEFAULT_BACKMIX}",
        ),
    ),
    table=zone_table(
        Line("C", "Concentration", "mg/L"),
        Line("area", "Area", "m2", valid=POSITIVE),
        Line("KL", "KL", "m/s"),
        Line("stripping", "Air stripping", "g/s", "KL * area * C"),
        after="load",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="Form 5's balance over the first zones, with the water that flows back from beyond them. The whole unit's fbio is at least this.",
    checks=(
        recycle_flow_check("returned", "recycle", _FRACTIONS),
        Check(
            "stop",
            "negative-biodegradation",
            "biodegraded < 0",
            "Stripping ({stripping} g/s) and what leaves the section ({passed_on} g/s) together exceed the load ({load} g/s), so biodegradation would be negative. "
            "Check the concentrations and the backmix ratio, or take in more zones.",
            line="biodegraded",
            bars=_FRACTIONS,
        ),
        Check(
            "stop",
            "more-flows-back",
            "passed_on < 0",
            "More would flow back into the section than reaches the rest of the unit, because the zone beyond holds {beyond} mg/L and the section's last zone {leaving} mg/L. "
            "Check both results and their units.",
            line="beyond",
            bars=_FRACTIONS,
        ),
        Check(
            "warning",
            "gain-from-backflow",
            "backmix > 0 and beyond > leaving and passed_on >= 0 and either(later_load, 0) == 0",
            "The zone beyond holds more than the section's last zone, so the backflow raises fbio, though no inlet feeds that zone. Check both results, or say why they stand.",
            line="beyond",
        ),
        Check(
            "warning",
            "stripping-over-25-percent",
            "biodegraded >= 0 and stripping > 0.25 * (stripping + biodegraded)",
            "Stripping is {100 * stripping / (stripping + biodegraded)} % of the removal. EPA says not to use this method above 25 %, because KL is uncertain.",
            line="stripping",
        ),
    ),
)
