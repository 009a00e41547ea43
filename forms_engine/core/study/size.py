"""How large a study is, which is known before any form is filled in."""

from forms_engine.core.study.inputs import Study
from measures.numbers import counted

# docs/developers/performance.md gives the time and memory at this size.
MOST_EVALUATED = 20_000


def excess(study: Study, most: int, work: str) -> str:
    """Why the study is too large for `work`, such as "one PDF"; nothing if it is not.

    The forms of a zone are filled in for each compound and event, so the three multiply.
    """
    counts = {
        "event": len(study.events),
        "compound": len(study.evaluated),
        "zone": len(study.unit.zones),
    }
    size = 1
    for count in counts.values():
        size *= max(count, 1)
    if size <= most:
        return ""
    factors = " × ".join(counted(n, name) for name, n in counts.items() if n)
    fitting = most * max(counts["event"], 1) // size
    advice = f"Choose at most {counted(fitting, 'event')}" if fitting else "Choose fewer compounds"
    return (
        f"This is too large for {work}: {factors} make {size:,}, and the most is {most:,}. "
        f"{advice}, and put the others in another evaluation."
    )
