from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import FRACTION, Check, Line, Table

OVERALL_FBIO = Form(
    ("c-fbio",),
    "Fbio over the compounds",
    (
        Line("M", "Mass flow of all the compounds", "kg/hr", "total(col.M)"),
        Line("biodegraded", "Mass flow biodegraded", "kg/hr", "total(col.biodegraded)"),
        Line("Fbio", "Fraction biodegraded, Fbio", "", "biodegraded / M", result=True),
    ),
    table=Table(
        (
            Line("fbio", "fbio", valid=FRACTION),
            Line("M", "Mass flow", "kg/hr"),
            Line("biodegraded", "Biodegraded", "kg/hr", "fbio * M"),
        ),
        row_name="Compound",
    ),
    basis="derived",
    source="Appendix C, section IV",
    purpose="The compounds' fbio, weighted by the mass flow of each into the unit.",
    checks=(
        Check(
            "stop",
            "no-mass-flow",
            "M == 0 or count(col.biodegraded) < rows",
            "Fbio needs each compound's fbio and mass flow, and the mass flows cannot all be zero.",
            line="M",
            bars=("Fbio",),
        ),
    ),
)
