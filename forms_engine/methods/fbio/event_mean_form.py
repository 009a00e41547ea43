from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import FRACTION, Line, Table

EVENT_MEAN = Form(
    ("fbio-mean",),
    "fbio over the sampling events",
    (
        Line(
            "fbio",
            "Fraction biodegraded, fbio: mean of the events",
            "",
            "mean(col.fbio)",
            result=True,
            interpretation="The rule does not say how to combine the days of a test. Fbio takes the mean of the events' fbio, and shows the load-weighted value beside it.",
        ),
        Line("fe", "Fraction emitted to the air, fe: mean of the events", "", "mean(col.fe)"),
        Line("fr", "Fraction remaining in the effluent: mean of the events", "", "mean(col.fr)"),
        Line("load", "Mean load", "g/s", "mean(col.load)", when="count(col.load) == rows"),
        Line(
            "weighted_fbio",
            "Load-weighted fbio",
            "",
            "sumproduct(col.load, col.fbio) / total(col.load)",
            when="line.load > 0",
        ),
        Line("lowest", "Lowest fbio", "", "min(col.fbio)"),
        Line("highest", "Highest fbio", "", "max(col.fbio)"),
    ),
    table=Table(
        (
            Line("load", "Load", "g/s"),
            Line("fbio", "fbio", valid=FRACTION),
            Line("fe", "fe", valid=FRACTION),
            Line("fr", "Remaining", valid=FRACTION),
        ),
        row_name="Event",
    ),
    basis="derived",
    source="Fbio's own summary: the rules do not say how to combine days",
    purpose="Combines the days of a test into one fbio for a compound.",
)
