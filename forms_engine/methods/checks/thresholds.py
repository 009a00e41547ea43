"""Every threshold of the checks, with its reason. The manual's table is written from these.

The likely range of each recorded value is in `measures.likely`, which entry screens use too.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Threshold:
    value: float
    rule: str  # what draws a warning, with `{}` for the value and `{:.0%}` for a share
    reason: str


VOLUME_APART = Threshold(
    0.05,
    "A zone's volume is more than {:.0%} from its area times its depth",
    "Form 5 allows as much between its areas.",
)
