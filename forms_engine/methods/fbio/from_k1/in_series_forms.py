"""Adding up zones that were each evaluated as a thoroughly mixed unit."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import FRACTION, POSITIVE, Check, Line, Range, Table
from forms_engine.core.study.inputs import MAX_ZONES
from forms_engine.methods.common_lines import zone_table

NOTICEABLE = 0.01  # an overstatement of fbio that needs an answer

TOTALS = (
    Line("fbio", "Fraction biodegraded, fbio", "", "total(col.fb)", result=True),
    Line("fe", "Fraction emitted to the air, fe", "", "total(col.fe)"),
    Line("fr", "Fraction remaining in the effluent", "", "last.fr"),
)


def _shares(biodegraded: str, emitted: str) -> tuple[Line, ...]:
    reaching = "either(prev.fr, 1)"
    return (
        Line("fb", "Biodegraded, of the unit's load", "", f"{biodegraded} * {reaching}"),
        Line("fe", "Emitted, of the unit's load", "", f"{emitted} * {reaching}"),
        Line(
            "fr",
            "Remaining, of the unit's load",
            "",
            f"{reaching} * max(0, 1 - {biodegraded} - {emitted})",
        ),
    )


def _over_one(total: str, line: str, each_row: bool = False) -> Check:
    message = "The fractions biodegraded and emitted add up to more than 1."
    return Check(
        "error",
        "fractions-over-1",
        f"{total} > 1",
        message,
        line=line,
        bars=("fbio", "fe", "fr", "fb"),
        each_row=each_row,
    )


ZONES_IN_SERIES = Form(
    ("c-zones",),
    "fbio of the unit from its zones",
    (
        *TOTALS,
        Line(
            "flow",
            "Flow of waste treated",
            "m3/s",
            valid=POSITIVE,
            needed="present(recycle)",
            section="For comparison: with recycle and backmixing",
        ),
        Line("recycle", "Recycle flow", "m3/s", needed=False),
        Line(
            "through",
            "Total flow over waste flow",
            "",
            "1 + either(recycle / flow, 0)",
            hidden=True,
        ),
        Line(
            "mixed_fbio",
            "fbio with the recorded recycle and backmixing",
            "",
            "total(col.degraded) / (first.arriving - through + 1)",
            when="(present(recycle) or count(col.backmix) > 0) and min(col.fr) > 0",
        ),
    ),
    table=zone_table(
        Line("zone_fb", "Biodegraded, of the zone's load", valid=FRACTION),
        Line("zone_fe", "Emitted, of the zone's load", valid=FRACTION),
        *_shares("zone_fb", "zone_fe"),
        Line("backmix", "Backmix ratio", needed=False, when="row > 1"),
        # From the outlet back to the inlet, with the exit concentration and the waste flow as 1.
        Line(
            "relative",
            "Concentration over the exit's",
            "",
            "1 if row == rows else (next.arriving / through + either(next.backmix, 0) * next.relative) / (1 + either(next.backmix, 0))",
            hidden=True,
        ),
        Line(
            "degraded",
            "Biodegradation over the effluent load",
            "",
            "relative * fb / fr",
            when="fr > 0",
            hidden=True,
        ),
        Line(
            "arriving",
            "Net load entering over the effluent load",
            "",
            "either(next.arriving, through) + relative * (fb + fe) / fr",
            when="fr > 0",
            hidden=True,
        ),
        after="",
    ),
    basis="derived",
    source="Appendix C, section I",
    purpose="Each zone acts on what the zone before leaves, and the zones' shares are added.",
    interpretations=(
        "Appendix C models each zone as a separate unit and adds the results, and is silent on recycle and backmixing. "
        "Fbio passes the waste flow through the zones in series, and shows beside it the fbio that the recorded recycle and backmixing would give. It warns when that is lower by more than 0.01, or would miss the limit.",
    ),
    checks=(
        _over_one("zone_fb + zone_fe", "zone_fe", each_row=True),
        Check(
            "warning",
            "mixing-matters",
            f"fbio > mixed_fbio + {NOTICEABLE}",
            "Zones in series give an fbio of {fbio}. With the unit's recycle and backmixing, the same constants give only {mixed_fbio}. Say why the result stands, or use the zone model.",
            line="mixed_fbio",
        ),
    ),
)

_ASSURANCE = Line(
    "assurance",
    "Why zone 1 does not outperform the other zones",
    kind="text",
    help="Its ratio of biodegradation to stripping must be no greater. Consider depth, aeration, the inlet, and uptake by recycled biomass.",
)

FIRST_ZONE_ASSURANCE = Form(
    ("mz-assurance",),
    "Assurance about the first zone",
    (_ASSURANCE,),
    basis="derived",
    source="Multiple zones document, section IV.D",
    purpose="The first zone may stand for the others only with this written assurance.",
)

FIRST_ZONE = Form(
    ("mz-first-zone",),
    "fbio of the unit from its first zone",
    (
        Line("fb1", "Fraction biodegraded in zone 1", valid=FRACTION),
        Line("fe1", "Fraction emitted to the air in zone 1", valid=FRACTION),
        Line(
            "n",
            "Number of zones",
            valid=Range(f"a whole number from 1 to {MAX_ZONES}", 1, MAX_ZONES, whole=True),
        ),
        *TOTALS,
        _ASSURANCE,
    ),
    table=Table(
        _shares("fb1", "fe1"), row_name="Zone", after="n", max_rows=MAX_ZONES, counted_by="n"
    ),
    basis="derived",
    source="Multiple zones document, section IV.E",
    purpose="Each zone removes the same fractions as the first, of what reaches it. Missing the limit here calls for the full evaluation, and is no failure.",
    checks=(_over_one("fb1 + fe1", "fe1"),),
)
