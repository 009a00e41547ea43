"""The steady state of backmixed zones with Monod kinetics, by the balance of Appendix E's Form 2."""

from dataclasses import replace

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import (
    LIKELY_BIOMASS,
    POSITIVE,
    WHOLE,
    Check,
    Line,
    Solve,
    left_out_column,
)
from forms_engine.methods.common_lines import K1_UNIT, recycle_flow_check, temperature, zone_table
from forms_engine.methods.fbio.zone_profile_plot import profile_plot

_SOURCE = "Multiple zones document, section IV.H"
ACTIVE = Line("active", "Biomass, adjusted to 25 °C", "kg")
TRANSFER = Line("transfer", "KL times area", "m3/s")
_FLOWS = (
    Line("flow", "Flow of wastewater", "m3/s", valid=POSITIVE),
    Line("recycle", "Recycle flow", "m3/s", needed=False, help="Leave blank if there is none."),
    Line("inlet", "Concentration in the wastewater", "mg/L", valid=POSITIVE),
    Line("returned", "Concentration in the recycle flow", "mg/L", needed="recycle > 0"),
    Line("total_flow", "Total flow", "m3/s", "total(flow, recycle)"),
)

ZONE_CONDITIONS = Form(
    ("mz-zone-data",),
    "Conditions in the zones",
    (
        *_FLOWS,
        Line(
            "blend",
            "Inlet concentration, waste plus recycle",
            "mg/L",
            "total(flow * inlet, recycle * returned) / total_flow",
        ),
    ),
    table=zone_table(
        temperature("temperature", "Temperature"),
        Line("biomass", "Biomass", "g/L", likely=LIKELY_BIOMASS),
        Line("volume", "Volume", "m3", valid=POSITIVE),
        Line("area", "Area", "m2", valid=POSITIVE),
        Line("KL", "KL", "m/s"),
        replace(ACTIVE, formula="biomass * volume * 1.045 ** (temperature - 25)"),
        replace(TRANSFER, formula="KL * area"),
        Line("measured", "Measured", "mg/L", valid=POSITIVE, needed=False),
        left_out_column(),
        Line(
            "target",
            "Concentration in the fit",
            "mg/L",
            "measured",
            when="not present(left_out)",
            hidden=True,
        ),
        after="blend",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="What the zone model needs to know of one day, and the concentrations that it is fitted to.",
)

_FRACTIONS = ("fbio", "fe", "fr")

ZONE_MODEL = Form(
    ("mz-zone-model",),
    "Steady state of the zones",
    (
        *_FLOWS,
        Line(
            "exit_before",
            "Exit concentration that went with that recycle",
            "mg/L",
            needed=False,
            help="For a prediction: the recycle's concentration then rises or falls by as much as the exit's.",
        ),
        Line("K1", "First-order biorate constant at 25 °C, K1", K1_UNIT),
        Line(
            "Ks",
            "Half-saturation constant, Ks",
            "mg/L",
            valid=POSITIVE,
            needed=False,
            help="Leave blank for first-order rates.",
        ),
        Line(
            "exit",
            "Exit concentration",
            "mg/L",
            valid=POSITIVE,
            solve=Solve(
                "residual",
                1e-60,
                1e9,
                "No exit concentration balances the load. Check the inputs and their units.",
            ),
            help="Leave blank: it is found so that the losses equal the load.",
        ),
        Line(
            "load",
            "Load",
            "g/s",
            "total(flow * inlet, recycle * (max(0, returned + exit - exit_before) if present(exit_before) else returned))",
        ),
        Line("losses", "Biodegradation, stripping and effluent", "g/s", "first.arriving"),
        Line("residual", "Logarithm of losses over load", "", "ln(losses) - ln(load)", hidden=True),
        Line("fbio", "Fraction biodegraded, fbio", "", "total(col.degraded) / losses", result=True),
        Line("fe", "Fraction emitted to the air, fe", "", "total(col.stripped) / losses"),
        Line("fr", "Fraction remaining in the effluent", "", "total_flow * exit / losses"),
    ),
    table=zone_table(
        ACTIVE,
        TRANSFER,
        Line("backmix", "Backmix ratio", when="row > 1"),
        Line(
            "concentration",
            "Concentration",
            "mg/L",
            "exit if row == rows else (next.arriving / total_flow + next.backmix * next.concentration) / (1 + next.backmix)",
        ),
        Line("measured", "Measured", "mg/L", needed=False),
        Line(
            "degraded",
            "Biodegradation",
            "g/s",
            "K1 * active * concentration / (3600 * total(1, concentration / Ks))",
        ),
        Line("stripped", "Air stripping", "g/s", "transfer * concentration"),
        Line(
            "arriving",
            "Net load entering",
            "g/s",
            "either(next.arriving, total_flow * exit) + degraded + stripped",
        ),
        after="exit",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="Works back from the outlet, zone by zone, to the concentrations at which the losses equal the load.",
    checks=(
        recycle_flow_check("returned", "recycle", _FRACTIONS),
        Check(
            "error",
            "not-balanced",
            "entered.exit and abs(residual) > 0.001",
            "With this exit concentration the losses are {losses} g/s, but the load is {load} g/s. Clear it, and it is found for you.",
            line="exit",
            bars=_FRACTIONS,
        ),
    ),
    # The procedure plots a prediction beside the day that it starts from.
    plots=(lambda sheet: None if sheet.scope.part else profile_plot(sheet),),
)


def _changed(key: str, label: str, unit: str = "", when: str = "predict") -> Line:
    return Line(
        key,
        label,
        unit,
        default_formula=f"{key}_before",
        default_note="Unchanged.",
        when=when,
    )


PREDICTION = Form(
    ("mz-prediction",),
    "Changes to predict",
    (
        Line("predict", "Predict fbio for changed conditions", kind="yes-no", default=False),
        Line("flow_before", "Wastewater flow of the last event", "m3/s", when="predict"),
        replace(_changed("flow", "Changed wastewater flow", "m3/s"), valid=POSITIVE),
        Line(
            "recycle_before", "Recycle flow of the last event", "m3/s", when="predict", needed=False
        ),
        _changed("recycle", "Changed recycle flow", "m3/s", "recycle_before > 0"),
        Line(
            "strength",
            "Inlet concentrations, as a multiple of the last event's",
            valid=POSITIVE,
            default_formula="1",
            default_note="Unchanged.",
            when="predict",
        ),
    ),
    table=zone_table(
        Line("installed", "Aerators installed", valid=WHOLE, when="predict", needed=False),
        Line("running_before", "Running", valid=WHOLE, when="installed > 0"),
        replace(_changed("running", "Changed number running", when="installed > 0"), valid=WHOLE),
        Line("running_used", "Aerators running", "", "running", hidden=True),
        Line("air_before", "Air or vent rate", "m3/s", when="predict", needed=False),
        _changed("air", "Changed air or vent rate", "m3/s", "present(air_before)"),
        after="strength",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="Changes the last event's flow, load or aeration. The prediction stands beside the result, and never replaces it.",
    checks=(
        Check(
            "error",
            "aerators-running",
            "running > installed",
            "{running} aerators cannot be running: the zone has {installed}.",
            line="running",
            bars=("running_used",),
            each_row=True,
        ),
    ),
)
