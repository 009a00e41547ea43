from forms_engine.catalog.limit_lines import margin
from forms_engine.core.forms import FRACTION, Form, Line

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
