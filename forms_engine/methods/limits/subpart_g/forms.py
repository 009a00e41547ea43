"""The mass that a chemical plant's unit must remove, what it does remove, and who need not test."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import FRACTION, POSITIVE, Check, Line, Range, Table
from forms_engine.methods.limits.common_lines import margin, runs_check, runs_line

_ONE_OR_TWO = Range("1 or 2", 1, 2, whole=True)
_COUNTED = "group == 1 or option == '95-percent'"
STREAM_MASS = "flow * concentration / either(Fm, 1) / 1000"

REQUIRED_REMOVAL = Form(
    ("g-required-removal",),
    "Required mass removal",
    (
        Line(
            "option",
            "Option that the plant has elected",
            kind="choice",
            choices={
                "required": "Fr of each compound in the Group 1 streams",
                "95-percent": "95 % of the Group 1 and Group 2 streams",
            },
        ),
        Line(
            "mass_in_streams",
            "Mass flow at the points of determination",
            "kg/hr",
            "total(col.mass)",
            interpretation="The rule multiplies parts per million by weight by the stream's density. Fbio takes that product as the concentration in mg/L.",
        ),
        Line("RMR", "Required mass removal, RMR", "kg/hr", "total(col.required)", result=True),
    ),
    table=Table(
        (
            Line("group", "Group", valid=_ONE_OR_TWO),
            Line("flow", "Flow", "m3/hr", valid=POSITIVE, when=_COUNTED),
            Line("concentration", "Concentration", "mg/L", when=_COUNTED),
            Line("method_305", "Method 305", kind="yes-no", default=False, when=_COUNTED),
            Line("Fm", "Fm", valid=POSITIVE, when="method_305"),
            Line("Fr", "Fr", valid=FRACTION, when="group == 1 and option == 'required'"),
            Line("mass", "Mass flow", "kg/hr", STREAM_MASS),
            Line(
                "required",
                "To be removed",
                "kg/hr",
                "mass * (Fr if option == 'required' else 0.95)",
            ),
        ),
        row_name="Stream and compound",
        after="option",
    ),
    basis="derived",
    source="40 CFR 63.138(f) and (g), and 63.145(e)(3)(ii) and (f)(3)",
    purpose="Adds up what must be removed from each stream, as measured at its point of determination and never at the unit's inlet.",
    checks=(
        Check(
            "stop",
            "nothing-to-remove",
            "mass_in_streams == 0",
            "No stream that counts under this option carries any compound, so there is nothing to compare with. "
            "Enter the Group 1 streams and their concentrations on the unit's page.",
            line="mass_in_streams",
            bars=("RMR",),
        ),
    ),
)

SUBPART_G_LIMIT = Form(
    ("g-limit",),
    "Subpart G limit",
    (
        Line("inlet", "Mass flow at the unit's inlet", "kg/hr", "total(col.mass)"),
        Line(
            "Fbio",
            "Fbio of these compounds",
            "",
            "total(col.removed) / inlet",
            when="inlet > 0",
            against="required_fbio",
            help="Weighted by the mass in the wastewater alone, without what a recycle stream brings back.",
        ),
        Line(
            "AMR",
            "Actual mass removal, AMR",
            "kg/hr",
            "inlet * either(Fbio, 0)",
            against="RMR",
            result=True,
        ),
        Line("RMR", "Required mass removal, RMR", "kg/hr", against="AMR"),
        Line(
            "required_fbio",
            "Fbio at which the limit is just met",
            "",
            "RMR / inlet",
            when="inlet > 0",
            against="Fbio",
        ),
        Line("margin", "Margin", "kg/hr", margin("AMR", "RMR")),
        Line("met", "The limit is met", "", "AMR >= RMR", kind="yes-no", result=True),
        Line(
            "uncredited",
            "Mass flow in the streams of compounds that were not evaluated",
            "kg/hr",
            needed=False,
            help="It counts in the required removal, and earns nothing in the actual removal (63.145(a)(8)).",
        ),
        Line(
            "could_meet",
            "Evaluating those compounds could make up the shortfall",
            "",
            "AMR + uncredited >= RMR",
            kind="yes-no",
            when="present(uncredited) and not met",
        ),
        runs_line(),
    ),
    table=Table(
        (
            Line("mass", "Mass flow at the inlet", "kg/hr"),
            Line("fbio", "fbio", valid=FRACTION),
            Line("removed", "Biodegraded", "kg/hr", "mass * fbio"),
        ),
        row_name="Compound",
    ),
    basis="derived",
    source="40 CFR 63.145(f) and (g)",
    purpose="Compares the mass of Table 9 compounds that the unit biodegrades with the mass that must be removed.",
    checks=(
        runs_check("63.145(f)(1)"),
        Check(
            "warning",
            "inlet-below-required",
            "inlet < RMR and not present(uncredited)",
            "Only {inlet} kg/hr reaches the unit, less than the {RMR} kg/hr that must be removed, so no Fbio could meet the limit. "
            "Check the streams' flows and concentrations, and look for losses upstream. If a stream is treated before it reaches the unit, say so on the stream's page.",
            line="inlet",
        ),
    ),
)

LIST_1_EXEMPTION = Form(
    ("g-exemption",),
    "List 1 exemption from the performance test",
    (
        Line("enhanced", "The unit is an enhanced biological treatment unit", kind="yes-no"),
        Line("list_1", "Mass flow of list 1 compounds", "kg/hr", "total(col.on_list_1)"),
        Line(
            "table_36",
            "Mass flow of all Table 36 compounds",
            "kg/hr",
            "total(col.on_table)",
            interpretation="63.145(h)(1) counts the streams that use the unit to comply. Fbio takes those of the elected option: Group 1, and under the 95 % option Group 2 as well. "
            "It warns when Group 2 streams that do not count would cost the exemption.",
        ),
        Line(
            "share", "Share on list 1, by weight", "%", "100 * list_1 / table_36", against="least"
        ),
        Line("least", "Least share for the exemption", "%", "99"),
        Line("margin", "Margin, in percentage points", "%", margin("share", "least")),
        Line(
            "exempt",
            "The unit is exempt from the test",
            "",
            "enhanced and share >= least",
            kind="yes-no",
            result=True,
        ),
    ),
    table=Table(
        (
            Line("mass", "Mass flow in the streams", "kg/hr"),
            Line(
                "list",
                "Table 36 list",
                valid=_ONE_OR_TWO,
                needed=False,
                help="Blank for a compound that Table 36 does not name.",
            ),
            Line("on_table", "On Table 36", "kg/hr", "mass", when="present(list)"),
            Line("on_list_1", "On list 1", "kg/hr", "mass", when="list == 1"),
        ),
        row_name="Compound",
        after="enhanced",
    ),
    basis="derived",
    source="40 CFR 63.145(h)(1)",
    purpose="An enhanced unit need not be tested when at least 99 % by weight of the Table 36 compounds in its streams are on list 1.",
    checks=(
        Check(
            "warning",
            "unlisted-compounds",
            "table_36 > 0 and exempt and 100 * list_1 / total(col.mass) < least",
            "Some compounds in the streams have no Table 36 list on record, and the exemption would be lost if they were on list 2. "
            "Check them against Table 36, and enter the list of any that it names.",
            line="share",
        ),
        Check(
            "stop",
            "no-table-36-compounds",
            "table_36 == 0",
            "The streams carry no compound with a Table 36 list on record, so there is no share to work out. Check the streams and the compounds' lists.",
            line="table_36",
            bars=("share",),
        ),
    ),
)
