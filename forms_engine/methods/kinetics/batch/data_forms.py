"""A batch test as it was run: its conditions, its samples and its QA/QC plan."""

from dataclasses import replace

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Table, left_out_column
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.common_lines import HENRY_RATIO_UNIT
from forms_engine.methods.kinetics.batch.rates_form import BEGUN_WITH, MAX_SAMPLES
from forms_engine.methods.kinetics.continuous_k1_forms import biomass

REACTORS = {
    "aerated": "Aerated reactor",
    "sealed": "Sealed reactor with a headspace",
    "collapsible": "Collapsible reactor with no headspace",
}


def _plot(sheet: Sheet) -> Plot | None:
    kept = points(sheet.column("time"), sheet.column("S"))
    out = [row for row in sheet.rows if row["S"].state == "empty"]
    if not kept:
        return None
    left_out = points((row["time"] for row in out), (row["liquid"] for row in out))
    return Plot(
        "Batch test",
        "Time (hr)",
        "Liquid concentration (mg/L)",
        (Series("Measured", kept, "joined"), Series("Left out", left_out, "left-out")),
    )


def _condition(code: str, when: str, message: str, line: str) -> Check:
    return Check("stop", code, when, message, line=line, bars=("S",))


BATCH_DATA = Form(
    ("c-batch",),
    "Batch test samples",
    (
        Line("reactor", "Type of reactor", kind="choice", choices=REACTORS),
        Line(
            "gas_flow",
            "Gas flow",
            "L/hr",
            valid=POSITIVE,
            when="reactor == 'aerated'",
        ),
        Line("liquid_volume", "Liquid volume", "L", valid=POSITIVE, when="reactor == 'aerated'"),
        Line(
            "wall_loss",
            "Loss through the reactor's wall",
            "1/hr",
            when="reactor == 'collapsible'",
            help="Rate of loss over concentration, in a run with no biomass.",
        ),
        biomass("biomass", "Biomass in the test (MLVSS)"),
        Line(
            "substrate",
            "Initial substrate, as COD",
            "g/L",
            valid=POSITIVE,
            section="Conditions of the test",
        ),
        Line(
            "substrate_ratio",
            "Substrate to biomass, S₀/X₀",
            "",
            "substrate / (1.42 * biomass)",
            against="ratio_limit",
        ),
        Line("ratio_limit", "S₀/X₀ must be below", "", "0.5"),
        Line("oxygen", "Lowest dissolved oxygen", "mg/L"),
        Line("storage", "Time for which the biomass was stored", "hr"),
        Line(
            "volume_change",
            "Largest change of the liquid or gas volume",
            "%",
            when="reactor != 'collapsible'",
        ),
        Line(
            "phase",
            "The samples were taken from",
            kind="choice",
            choices={"liquid": "The liquid", "headspace": "The headspace"},
            default_formula="'liquid'",
            when="reactor != 'collapsible'",
            section="Samples",
        ),
        Line(
            "Keq",
            "Keq",
            HENRY_RATIO_UNIT,
            valid=POSITIVE,
            when="reactor != 'collapsible'",
            needed="reactor == 'aerated' or phase == 'headspace'",
        ),
        Line("LOQ", "Limit of quantitation, in the phase sampled", "mg/L"),
        Line(
            "smooth",
            "Use a fitted curve in place of the samples",
            kind="yes-no",
            default=False,
            help="Only for scattered data with EPA's straight line on Form XII. The curve is Equation App. C-4 or C-6.",
        ),
        replace(BEGUN_WITH, key="fit"),
        Line(
            "stripping",
            "Stripping rate constant",
            "1/hr",
            "gas_flow * Keq / liquid_volume if reactor == 'aerated' else wall_loss if reactor == 'collapsible' else 0",
            result=True,
        ),
    ),
    table=Table(
        (
            Line("time", "Time", "hr"),
            Line(
                "measured",
                "Concentration",
                "mg/L",
                needed="row == 1",
                help="Type a non-detect as <0.5 or ND, or leave it blank. It is left out.",
            ),
            left_out_column(),
            Line(
                "liquid",
                "In the liquid",
                "mg/L",
                "measured / Keq if either(phase, 'liquid') == 'headspace' else measured",
                hidden=True,
            ),
            Line(
                "S",
                "Liquid concentration used",
                "mg/L",
                "liquid",
                when="measured > 0 and measured >= LOQ and not present(left_out)",
            ),
        ),
        row_name="Sample",
        after="LOQ",
        max_rows=MAX_SAMPLES,
        series=True,
    ),
    basis="derived",
    source="Appendix C, section III.D",
    purpose="Checks the conditions that the rule sets for a batch test, and passes on the samples that may be used.",
    checks=(
        _condition(
            "substrate-ratio",
            "substrate_ratio >= ratio_limit",
            "S₀/X₀ is {substrate_ratio}, and must be below 0.5 so that growth is negligible. Repeat the test with less substrate or more biomass.",
            "substrate_ratio",
        ),
        _condition(
            "oxygen-limited",
            "oxygen < 2",
            "Dissolved oxygen fell to {oxygen} mg/L, and must stay at 2 or more. Repeat the test with more oxygen.",
            "oxygen",
        ),
        _condition(
            "biomass-stored",
            "storage > 4",
            "The biomass was stored for {storage} hours, and the rule allows 4. Repeat the test with fresh biomass.",
            "storage",
        ),
        _condition(
            "volume-changed",
            "volume_change > 10",
            "The volume changed by {volume_change} %, and the rule allows 10. Repeat the test with smaller samples.",
            "volume_change",
        ),
        Check(
            "error",
            "time-order",
            "time <= prev.time",
            "This time is not after the one before. Put the samples in order of time.",
            line="time",
            bars=("S",),
            each_row=True,
        ),
        Check(
            "note",
            "not-quantified",
            "not present(measured) or measured == 0 or measured < LOQ",
            "This result is blank or below the limit of quantitation, and is left out.",
            line="measured",
            each_row=True,
        ),
        Check(
            "warning",
            "ended-early",
            "last.measured > LOQ and not present(last.left_out)",
            "The last sample, {last.measured} mg/L, is above the limit of quantitation. The rule asks for sampling until the concentration falls below it.",
            line="LOQ",
        ),
    ),
    plots=(_plot,),
)

_PLAN = {
    "apparatus": "The apparatus: size, air or oxygen supply, mixing and sampling",
    "biomass_sampling": "How biomass was sampled from the unit",
    "biomass_holding": "How biomass was held before the test",
    "conditions": "The conditions that matter, their targets, and how well they were held",
    "conduct": "How the test was run: solutions, dilution, sampling and monitoring",
    "instruments": "The analytical instruments, their calibration and precision",
    "analysis": "The analytical procedures",
    "records": "How data are captured, recorded and stored",
    "equations": "The equations and software used",
}

BATCH_PLAN = Form(
    ("c-batch-qa",),
    "QA/QC plan of the batch tests",
    (
        *(Line(key, label, kind="text") for key, label in _PLAN.items()),
        Line("schematic", "Schematic drawing of the apparatus", kind="file", needed=False),
    ),
    basis="derived",
    source="Appendix C, section III.D.3",
    purpose="The nine descriptions that the rule asks for. They go into the report.",
    checks=(
        Check(
            "note",
            "no-drawings",
            "not present(schematic)",
            "Appendix C asks for a simplified schematic drawing of the apparatus. Attach it here.",
            line="schematic",
        ),
    ),
)
