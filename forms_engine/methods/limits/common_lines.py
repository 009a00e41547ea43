"""Lines and checks that the forms of the limits have in common."""

from forms_engine.core.forms.lines import WHOLE, Check, Line


def margin(measure: str, limit: str) -> str:
    """Exactly zero where the comparison finds the two equal, so that its sign follows the verdict."""
    return f"0 if {measure} == {limit} else {measure} - {limit}"


def runs_line(when: str = "") -> Line:
    return Line(
        "runs",
        "Runs sampled at the inlet",
        valid=WHOLE,
        needed=False,
        help="A run is one set of samples. A test has at least three.",
        when=when,
    )


def runs_check(citation: str) -> Check:
    return Check(
        "warning",
        "fewer-than-three-runs",
        "runs < 3",
        f"A performance test has at least three runs ({citation}), and this one has {{runs}}, so it does not show compliance as it stands. "
        "Add the other runs or events. If each result is already the mean of several runs, say so.",
        line="runs",
    )
