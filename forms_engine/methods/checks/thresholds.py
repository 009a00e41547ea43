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
RESIDENCE_APART = Threshold(
    0.25,
    "A tracer's mean residence time is more than {:.0%} from volume over flow",
    "Form 7 expects the two to agree. Flow meters, sludge and a curve's tail explain less than this.",
)
FASTEST_CURRENT = Threshold(
    1,
    "A mixing time is shorter than five crossings of the unit at {} m/s",
    "Form 9 takes five turnovers to mix a unit, and its water as a whole moves more slowly than this. A crossing is the cube root of the volume.",
)
DIMENSIONS_APART = Threshold(
    2,
    "Length times width, or a size entered on a dispersion form, is more than {} times from what the record gives",
    "A round tank or sloping sides explain less, and feet for metres is 3.3 times.",
)
