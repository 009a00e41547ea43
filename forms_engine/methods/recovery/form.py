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

SAMPLING_PLAN = Form(
    ("d-plan",),
    "Sampling plan of the recovery study",
    (
        Line(
            "plan",
            "Sampling plan",
            kind="text",
            needed=False,
            help="How samples are taken without loss and kept intact, and how recovery is found. Handling like that of Method 25D is acceptable.",
        ),
        Line(
            "epa_method",
            "The method is from EPA's Office of Water or Office of Resource Conservation and Recovery",
            kind="yes-no",
            needed=False,
        ),
        Line(
            "spiked_at_sampling",
            "The vials were spiked at sampling, before they were capped",
            kind="yes-no",
            needed=False,
        ),
    ),
    basis="derived",
    source="Appendix D, sections 1, 2 and 2.1.1",
    purpose="The plan that Appendix D requires, and its conditions. They are kept with the study on the unit's page.",
    checks=(
        Check(
            "note",
            "no-sampling-plan",
            "not present(plan)",
            "Appendix D requires a sampling plan, and the study names none. Describe or cite it in the recovery study.",
            line="plan",
        ),
        Check(
            "warning",
            "not-an-epa-method",
            "not epa_method",
            "Appendix D is only for methods of those two offices. Any other is validated by sections 5.1 and 5.3 of Method 301. Say why this study applies.",
            line="epa_method",
        ),
        Check(
            "warning",
            "spiked-later",
            "not spiked_at_sampling",
            "A spike that is added later misses the losses in shipping and holding, so it overstates the recovery. Repeat the study, or say why it stands.",
            line="spiked_at_sampling",
        ),
    ),
)
