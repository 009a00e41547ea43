from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Table
from forms_engine.methods.checks.thresholds import EXIT_APART
from forms_engine.methods.common_lines import zone_count, zone_count_check
from forms_engine.methods.fbio.zone_profile_plot import profile_plot

_FAR_APART = f"L10 > {EXIT_APART.value} or L10 * {EXIT_APART.value} < 1"
_RATIO = "The measured exit concentration is {L10} times that calculated for zone 3"

THREE_ZONES = Form(
    ("mz-4",),
    "Compound concentrations in three backmixed zones",
    (
        Line("1", "Total inlet flow", "m3/s", valid=POSITIVE),
        zone_count("2"),
        Line(
            "3",
            "Internal recycle ratio",
            help="The backflow from each zone to the one before, as a multiple of line 1.",
        ),
        Line("4", "Total volume of the unit", "m3", valid=POSITIVE),
        Line("5", "Zone volume", "m3", "L4 / L2"),
        Line("6", "Flow factor B", "m3/s", "L1 * L3"),
        Line("7", "Flow factor A", "m3/s", "L6 + L1"),
        Line("8", "Inlet concentration, waste plus recycle", "mg/L", valid=POSITIVE),
        Line("9", "Flow factor E", "g/s", "L8 * L1"),
        Line("D1", "Column D of zone 1", "m3/s", "first.D", hidden=True),
        Line("D2", "Column D of zone 2", "m3/s", "total(col.middle)", hidden=True),
        Line("D3", "Column D of zone 3", "m3/s", "last.D", hidden=True),
        Line(
            "c3",
            "Concentration in zone 3",
            "mg/L",
            "L9 / (-D1 * L6 / L7 + (L6 + D2) * D1 * D3 / L7 ** 2 - L6 * D3 / L7)",
            result=True,
            interpretation="The scan of Form 4 shows a minus before the second term of zone 3's concentration, which makes it negative. Fbio uses the plus, which solves the three mass balances.",
        ),
        Line("c2", "Concentration in zone 2", "mg/L", "c3 * D3 / L7", result=True),
        Line("c1", "Concentration in zone 1", "mg/L", "(L9 + c2 * L6) / D1", result=True),
        Line("exit", "Measured exit concentration", "mg/L", needed=False),
        Line("10", "Ratio of the exit concentration to zone 3's", "", "exit / c3"),
        Line(
            "fbio",
            "Fraction biodegraded, fbio",
            "",
            "L5 * sumproduct(col.A, col.concentration) / L9",
            result=True,
            section="Where the load goes (not on EPA's form)",
        ),
        Line(
            "fe",
            "Fraction emitted to the air, fe",
            "",
            "L5 * sumproduct(col.B, col.concentration) / L9",
        ),
        Line("fr", "Fraction remaining in the effluent", "", "c3 / L8"),
    ),
    table=Table(
        (
            Line("A", "Biorate", "1/s"),
            Line("B", "Air stripping", "1/s"),
            Line("C", "Removal factor", "m3/s", "(A + B) * L5"),
            Line("D", "Removal factor plus line 7", "m3/s", "C + L7"),
            Line("middle", "Column D of zone 2", "m3/s", "D", when="row == 2", hidden=True),
            Line(
                "concentration",
                "Concentration",
                "mg/L",
                "c1 if row == 1 else c2 if row == 2 else c3",
            ),
            Line("measured", "Measured concentration", "mg/L", needed=False),
        ),
        row_name="Zone",
        after="9",
        min_rows=3,
        max_rows=3,
    ),
    purpose="The concentrations that first-order rates give in three equal zones with flow back between them.",
    checks=(
        zone_count_check("2", ("5",)),
        Check(
            "warning",
            "exit-differs",
            _FAR_APART,
            f"{_RATIO}, which is more than scatter explains. Check the biorates and the recycle ratio.",
            line="10",
        ),
        Check(
            "note",
            "exit-differs",
            f"abs(L10 - 1) > 0.25 and not ({_FAR_APART})",
            f"{_RATIO}. Scatter in the biorates and the samples can explain that much.",
            line="10",
        ),
    ),
    plots=(profile_plot,),
)
