"""The test of treatment that comes before the biological unit, and the limit on the whole series."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import ANY, COUNT, POSITIVE, Check, Line, Range, Table
from forms_engine.methods.limits.common_lines import runs_check
from forms_engine.methods.limits.subpart_g.forms import SUBPART_G_LIMIT

_ACROSS, _EACH = "way == 'across'", "way == 'each'"
_WAY = Line(
    "way",
    "How the series was tested",
    kind="choice",
    choices={
        "across": "Across the whole series",
        "each": "Across each process",
    },
)
_METHOD_305 = Line("method_305", "The samples were measured by Method 305", kind="yes-no")
_LIMIT = SUBPART_G_LIMIT.line

SERIES = Form(
    ("g-series",),
    "Treatment in series",
    (
        _WAY,
        Line(
            "hard_piped",
            "The wastewater is hard-piped from the first process to the biological unit",
            kind="yes-no",
            when=_ACROSS,
        ),
        Line(
            "processes",
            "Processes before the biological unit",
            valid=Range("a whole number from 1 to 5", 1, 5, whole=True),
            when=_EACH,
            help="Each gets its own forms, in flow order.",
        ),
        Line("tests", "Tests to enter", "", f"processes if {_EACH} else 1", hidden=True),
    ),
    basis="derived",
    source="40 CFR 63.138(a)(7) and 63.145(a)(7)",
    purpose="Some streams are treated before they reach the unit. Test across each process, or, if all is hard-piped, across the whole series.",
    checks=(
        Check(
            "stop",
            "series-not-hard-piped",
            f"{_ACROSS} and not hard_piped",
            "Only a hard-piped series may be tested as a whole (63.138(a)(7)), since what escapes between its processes would count as removed. Test across each process.",
            line="hard_piped",
            bars=("tests",),
        ),
    ),
)

PROCESS_FLOWS = Form(
    ("g-process-flows",),
    "Process flows",
    (
        _WAY,
        Line("process", "Treatment process", kind="text", help="Such as “Steam stripper”."),
        _METHOD_305,
        Line("runs", "Runs", "", "rows"),
    ),
    table=Table(
        (
            Line("inlet", "Flow in", "m3/hr", valid=POSITIVE),
            Line("outlet", "Flow out", "m3/hr", valid=POSITIVE, needed=_EACH),
        ),
        row_name="Run",
        after="method_305",
        max_rows=20,
    ),
    basis="derived",
    source="40 CFR 63.145(a)(7) and (f)(2)",
    purpose="The test of a process before the unit. Enter a row for each one-hour run, and the next form asks for its concentrations. "
    "Across the whole series, “in” is where the first process begins, and “out”, which is optional, where the last one before the unit ends.",
    checks=(
        runs_check("63.145(f)(1)"),
        Check(
            "warning",
            "process-flows-differ",
            "outlet > 1.5 * inlet or inlet > 1.5 * outlet",
            "The flow is {inlet} m³/hr in and {outlet} m³/hr out. Check both, and their units.",
            line="outlet",
            each_row=True,
        ),
    ),
)

PROCESS_MASSES = Form(
    ("g-process",),
    "Process concentrations",
    (
        _WAY,
        _METHOD_305,
        Line("runs", "Runs", valid=COUNT),
        Line(
            "entering",
            "Mass flow entering",
            "kg/hr",
            "total(col.mass_in) / runs",
            symbol="QMWa",
            result=True,
        ),
        Line(
            "leaving",
            "Mass flow leaving",
            "kg/hr",
            "total(col.mass_out) / runs",
            symbol="QMWb",
            when=_EACH,
        ),
        Line("removed", "Mass removed", "kg/hr", "entering - leaving", when=_EACH, result=True),
    ),
    table=Table(
        (
            Line("inlet", "Concentration in", "mg/L", valid=POSITIVE),
            Line("outlet", "Concentration out", "mg/L", valid=POSITIVE, needed=_EACH),
            Line("flow_in", "Flow in", "m3/hr", valid=POSITIVE),
            Line("flow_out", "Flow out", "m3/hr", valid=POSITIVE, needed=_EACH),
            Line("Fm", "Fm", valid=POSITIVE, when="method_305"),
            Line("mass_in", "Mass flow in", "kg/hr", "flow_in * inlet / either(Fm, 1) / 1000"),
            Line(
                "mass_out",
                "Mass flow out",
                "kg/hr",
                "either(flow_out, flow_in) * outlet / either(Fm, 1) / 1000",
                when="present(outlet)",
            ),
        ),
        row_name="Compound and run",
        after="runs",
    ),
    basis="derived",
    source="40 CFR 63.145(a)(7) and (c)(3)",
    purpose="Gives the mass flows as means of the runs. Enter a non-detect as its detection limit. "
    "Across the whole series the concentrations out are optional, and serve to check the unit's inlet.",
    checks=(
        Check(
            "warning",
            "process-adds-mass",
            "mass_out > 1.5 * mass_in",
            "Far more leaves the process than enters it: {outlet} mg/L against {inlet} mg/L. The two may have changed places.",
            line="outlet",
            each_row=True,
        ),
    ),
)

SERIES_LIMIT = Form(
    ("g-series-limit",),
    "Subpart G limit, in series",
    (
        _LIMIT["inlet"],
        _LIMIT["Fbio"],
        _WAY,
        Line(
            "first_inlet",
            "Mass flow entering the first process",
            "kg/hr",
            when=_ACROSS,
            interpretation="The copy of the rule behind Fbio names the symbols of equation WW13 but lacks the equation. Fbio derives it: the removal is the mass entering the first process, "
            "less the biological unit's inlet times (1 − Fbio), both of the evaluated compounds only.",
        ),
        Line(
            "before",
            "Mass removed by the processes before the unit",
            "kg/hr",
            valid=ANY,
            when=_EACH,
        ),
        Line(
            "left",
            "Mass flow that the unit does not biodegrade",
            "kg/hr",
            "inlet * (1 - either(Fbio, 0))",
        ),
        Line(
            "AMR",
            "Actual mass removal, AMR",
            "kg/hr",
            f"first_inlet - left if {_ACROSS} else before + inlet * either(Fbio, 0)",
            against="RMR",
            result=True,
        ),
        Line("share", "Share removed by the series", "", "AMR / (AMR + left)", when="AMR > 0"),
        _LIMIT["RMR"],
        Line(
            "required_fbio",
            "Fbio at which the limit is just met",
            "",
            "max(0, Fbio + (RMR - AMR) / inlet)",
            when="inlet > 0",
            against="Fbio",
        ),
        _LIMIT["margin"],
        _LIMIT["met"],
        Line(
            "uncredited",
            "Mass flow in the streams that this test cannot credit",
            "kg/hr",
            needed=False,
            help="That of compounds that were not evaluated and, across the whole series, of streams that join it later.",
        ),
        Line(
            "could_meet",
            "Credit for it could make up the shortfall",
            "",
            _LIMIT["could_meet"].formula,
            kind="yes-no",
            when=_LIMIT["could_meet"].when,
        ),
        _LIMIT["runs"],
    ),
    table=SUBPART_G_LIMIT.table,
    basis="derived",
    source="40 CFR 63.145(a)(7) and (f)(5)",
    purpose="Compares the mass that the earlier processes and the biological unit remove together with the mass that must be removed.",
    checks=(runs_check("63.145(f)(1)"),),
)
