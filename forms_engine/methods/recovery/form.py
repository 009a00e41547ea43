from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Table

RECOVERY = Form(
    ("d-recovery",),
    "Spike recovery",
    (
        Line("method", "Analytical method", kind="text"),
        Line("matrix", "Waste matrix", kind="text"),
        Line(
            "expected",
            "Mass expected in a sample",
            "µg",
            default_formula="mean(col.unspiked)",
            default_note="The mean of the unspiked samples.",
            help="Where the concentration was not known beforehand, the mass at the regulation's limit.",
        ),
        Line("R", "Mean fraction recovered, R", "", "mean(col.R)", against="bound", result=True),
        Line(
            "bound", "Nearer end of the acceptable range", "", "0.7 if R < 1 else 1.3", hidden=True
        ),
        Line(
            "acceptable",
            "The method is acceptable",
            "",
            "0.7 <= R <= 1.3",
            kind="yes-no",
            result=True,
        ),
        Line("divisor", "Results by this method are divided by", "", "R"),
    ),
    table=Table(
        (
            Line("spiked", "Measured in the spiked sample", "µg"),
            Line("unspiked", "Measured in the unspiked sample", "µg"),
            Line("spike", "Spike added", "µg", valid=POSITIVE),
            Line("R", "Fraction recovered", "", "(spiked - unspiked) / spike"),
        ),
        row_name="Pair",
        after="matrix",
    ),
    basis="derived",
    source="Appendix D, sections 2 and 3",
    purpose="Shows whether a method recovers a compound from a waste matrix, and gives the correction to its results.",
    checks=(
        Check(
            "stop",
            "recovery-not-acceptable",
            "not acceptable",
            "The mean recovery, {R}, is outside 0.70 to 1.30, so this method is not acceptable for the compound and its results cannot be used. "
            "Check the masses; if they are right, validate another method and analyze the samples with it.",
            line="acceptable",
            bars=("divisor",),
        ),
        Check(
            "warning",
            "spike-size",
            "not 0.4 * expected <= spike <= 0.6 * expected",
            "The spike, {spike} µg, is outside 40 to 60 % of the expected mass of {expected} µg (Appendix D, section 2.1.2). "
            "Enter the mass that was expected when the study was planned, or say why the spike differs.",
            line="spike",
            each_row=True,
        ),
        Check(
            "warning",
            "fewer-than-three-pairs",
            "rows < 3",
            "Appendix D asks for a spiked and an unspiked sample for each one that the rule requires, and a test has three runs. Add the other pairs, or say why there are fewer.",
            line="R",
        ),
    ),
)
