from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import FRACTION, Line
from forms_engine.methods.limits.common_lines import margin

PERMIT_LIMIT = Form(
    ("permit-limit",),
    "The permit's minimum fbio",
    (
        Line("fbio", "fbio of the evaluation", valid=FRACTION, against="minimum"),
        Line("minimum", "Minimum fbio of the permit", valid=FRACTION),
        Line("margin", "Margin", "", margin("fbio", "minimum")),
        Line("met", "The minimum is met", "", "fbio >= minimum", kind="yes-no", result=True),
    ),
    basis="derived",
    source="The facility's permit",
    purpose="Compares fbio with a minimum that the facility's own permit sets.",
)
