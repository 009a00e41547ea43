"""Appendix E's balance over backmixed zones: Form 3 finds its constants, and Form 2 runs it backwards."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import LIKELY_BIOMASS_G_M3, POSITIVE, Check, Line, Solve
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.common_lines import temperature, zone_count, zone_count_check, zone_table

_RECYCLE = (
    "The form has no line for a recycle stream. With one, the flow is the total and the inlet "
    "concentration is flow-weighted, so that Forms 2 and 3 balance with Form 1."
)
_FLOW = Line("1", "Total inlet flow", "m3/s", valid=POSITIVE, interpretation=_RECYCLE)
_INLET = Line("2", "Inlet concentration", "g/m3", valid=POSITIVE)
_BACKMIX_HELP = "Backflow to the zone before, as a multiple of the total flow; 0 for zone 1."
_NOT_MONOD = (
    "Appendix E may not be used with a negative constant in any data set. Check this day's concentrations, the order of the zones and the backmix ratios. "
    "If they are right, the unit as divided does not follow Monod kinetics: review its zones, or repeat the test."
)


def _biomass(key: str) -> Line:
    return Line(key, "Biomass", "g/m3", valid=POSITIVE, likely=LIKELY_BIOMASS_G_M3)


def _first_zone_backmix(key: str) -> Check:
    return Check(
        "warning",
        "backmix-of-first-zone",
        f"row == 1 and {key} > 0",
        "Zone 1 has no zone before it, so a backmix ratio there breaks the mass balance with Form 1. Set it to 0.",
        line=key,
        each_row=True,
    )


ZONE_ESTIMATES = Form(
    ("e-2",),
    "Zone concentrations from the inlet and outlet",
    (
        _FLOW,
        _INLET,
        Line("3", "Outlet concentration", "g/m3", valid=POSITIVE),
        Line("4", "Saturation coefficient, Ks", "g/m3", valid=POSITIVE),
        Line(
            "5",
            "Biorate, K1",
            "1/s",
            valid=POSITIVE,
            result=True,
            help="Leave blank: it is solved so that the estimated inlet equals line 2.",
            solve=Solve(
                "residual",
                1e-20,
                1e6,
                "No positive K1 leads from this outlet back to this inlet. Usually the outlet is so high that stripping alone explains the fall, "
                "which leaves nothing biodegraded. Check both concentrations, their units and each KL. If they are right, Appendix E gives no fbio "
                "for this day: tell the agency, and sample the zones as soon as it is safe.",
            ),
        ),
        zone_count("6"),
        Line(
            "inlet_estimate",
            "Estimated inlet concentration (zone 0)",
            "g/m3",
            "(first.J + first.N) / first.O",
        ),
        Line(
            "residual", "Estimated less measured inlet concentration", "g/m3", "inlet_estimate - L2"
        ),
    ),
    table=zone_table(
        Line("A", "Concentration", "g/m3", "L3 if row == rows else (next.J + next.N) / next.O"),
        temperature("B", "Temperature"),
        Line("C", "Temperature factor", "", "1.045 ** (B - 25)"),
        _biomass("D"),
        Line("E", "Volume", "m3", valid=POSITIVE),
        Line("F", "Biodegraded", "g/s", "L5 * A * C * D * E / (L4 + A)"),
        Line("G", "KL", "m/s"),
        Line("H", "Area", "m2", valid=POSITIVE),
        Line("I", "Stripped", "g/s", "A * G * H"),
        Line("J", "Reaction", "g/s", "F + I"),
        Line("K", "Backmix ratio", help=_BACKMIX_HELP),
        Line("L", "Carried out", "g/s", "total(1, K, next.K) * A * L1"),
        Line("M", "Carried back in", "g/s", "total(next.K * next.A) * L1"),
        Line("N", "Flux", "g/s", "L - M"),
        Line("O", "Flow in", "m3/s", "(1 + K) * L1"),
        after="6",
        last_row_first=True,
    ),
    purpose="Works back from the outlet to the concentration in each zone, with the K1 at which the inlet comes out as measured.",
    checks=(
        zone_count_check("6", ("A",)),
        _first_zone_backmix("K"),
        Check(
            "warning",
            "inlet-mismatch",
            "abs(residual) > 0.001 * L2",
            "With this K1 the estimated inlet is {inlet_estimate} g/m³, not the measured {L2} g/m³, so the zone concentrations do not balance. Clear line 5 to have K1 solved.",
            line="5",
        ),
    ),
)


def _reciprocal_plot(sheet: Sheet) -> Plot | None:
    fitted = points(sheet.column("fitted_O"), sheet.column("fitted_N"))
    if not fitted:
        return None
    beyond = tuple(p for p in points(sheet.column("O"), sheet.column("N")) if p not in fitted)
    series = [Series("Zones", fitted)]
    intercept, slope = sheet["3"].number, sheet["5"].number
    if intercept is not None and slope is not None:
        ends = (0.0, max(x for x, _ in fitted))
        series.append(
            Series("Least squares", tuple((x, intercept + slope * x) for x in ends), "line")
        )
    series.append(Series("Past the detection limit", beyond, "left-out"))
    return Plot(
        "Monod constants", "Column O, 1/concentration (m³/g)", "Column N (s)", tuple(series)
    )


MONOD_CONSTANTS = Form(
    ("e-3",),
    "Monod constants from one data set",
    (
        _FLOW,
        _INLET,
        Line(
            "MDL",
            "Method detection limit",
            "g/m3",
            needed=False,
            help="The line is fitted up to and including the first zone at or below it.",
        ),
        Line("3", "Intercept of N on O", "s", "intercept(col.fitted_N, col.fitted_O)"),
        Line("4", "Biorate, K1", "1/s", "1 / L3"),
        Line("5", "Slope of N on O", "g-s/m3", "slope(col.fitted_N, col.fitted_O)"),
        Line("6", "Saturation coefficient, Ks", "g/m3", "L5 * L4", result=True),
    ),
    table=zone_table(
        Line("A", "Concentration", "g/m3", valid=POSITIVE),
        Line("B", "Backmix ratio", help=_BACKMIX_HELP),
        Line("C", "Carried out", "g/m3", "total(1, B, next.B) * A"),
        Line("D", "Carried in", "g/m3", "(1 + B) * either(prev.A, L2)"),
        Line("E", "Carried back in", "g/m3", "total(next.B * next.A)"),
        Line("F", "KL", "m/s"),
        Line("G", "Area", "m2", valid=POSITIVE),
        Line("H", "Stripped", "g/s", "A * F * G"),
        Line("I", "Volume", "m3", valid=POSITIVE),
        temperature("J", "Temperature"),
        Line("K", "Temperature factor", "", "1.045 ** (J - 25)"),
        _biomass("L"),
        Line("M", "Active biomass", "g", "I * K * L"),
        Line(
            "N",
            "Biomass per rate",
            "s",
            "M / (L1 * (D + E - C) - H)",
            when="L1 * (D + E) != L1 * C + H",
        ),
        Line("O", "1 / concentration", "m3/g", "1 / A"),
        Line(
            "fitted",
            "In the fit",
            "",
            "row == 1 or not present(MDL) or (prev.fitted and prev.A > MDL)",
            kind="yes-no",
            hidden=True,
        ),
        Line("fitted_N", "N, in the fit", "s", "N", when="fitted", hidden=True),
        Line("fitted_O", "O, in the fit", "m3/g", "O", when="fitted", hidden=True),
        after="MDL",
    ),
    purpose="Finds K1 and Ks from one day's measured zone concentrations, by a straight line through the reciprocals of rate and concentration.",
    plots=(_reciprocal_plot,),
    checks=(
        _first_zone_backmix("B"),
        Check(
            "stop",
            "fewer-than-two-points",
            "count(col.fitted_O) < 2",
            "A line needs two zones, and the fit ends at the first zone that is at or below the detection limit. "
            "Use a method with a lower limit, or divide the inlet end of the unit into more zones.",
            line="3",
            bars=("3", "5"),
        ),
        Check(
            "stop",
            "zone-without-removal",
            "fitted and not present(N)",
            "Nothing at all is biodegraded in this zone, so it has no point on the plot and no line can be fitted. Check its concentration and those of its neighbours.",
            line="N",
            bars=("3", "5"),
            each_row=True,
        ),
        Check(
            "warning",
            "zone-gains-mass",
            "fitted and N < 0",
            "More leaves this zone than enters it, so its biodegradation is negative and distorts the line. Check its concentration, its neighbours' and the backmix ratios.",
            line="N",
            each_row=True,
        ),
        Check(
            "stop",
            "negative-k1",
            "L3 <= 0",
            f"The intercept is {{L3}} s, so K1 is not positive. {_NOT_MONOD}",
            line="4",
            bars=("4",),
        ),
        Check(
            "stop",
            "negative-ks",
            "L3 > 0 and L5 <= 0",
            f"The line does not rise, so Ks would be {{L5 / L3}} g/m³. {_NOT_MONOD}",
            line="6",
            bars=("6",),
        ),
    ),
)
