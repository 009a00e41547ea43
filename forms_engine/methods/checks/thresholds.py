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

RISE_ALONG_UNIT = Threshold(
    1.75,
    "A result is over {} times one upstream of it, or the recycle's is over that multiple of the outlet's. A non-detect counts at its limit",
    "Two results that each scatter by a tenth differ so much less than once in 10,000 times.",
)
FALL_TO_OUTLET = Threshold(
    3,
    "The last zone holds over {} times the outlet's concentration",
    "A mixed zone holds what leaves it; a long one, sampled in its middle, holds somewhat more.",
)
RECYCLE_BELOW_OUTLET = Threshold(
    5,
    "The outlet holds over {} times what is detected in the recycle",
    "Both come from one clarifier, though its sludge goes on degrading the compound.",
)
STREAM_FLOW_APART = Threshold(
    1.5,
    "The mean wastewater flow and the sum of the subpart G streams are over {} times apart",
    "They are one wastewater, measured on different days.",
)
STREAM_LOAD_APART = Threshold(
    2,
    "A compound's mean load at the inlet and its load in the streams are over {} times apart",
    "Loads swing by a quarter from day to day, and each stream was sampled once.",
)
VENT_BELOW_AIR = Threshold(
    0.8,
    "A covered zone vents under {:.0%} of the air that is blown in",
    "Only the oxygen, a fifth of the air, can stay behind.",
)
AIR_APART = Threshold(
    3,
    "A day's air or vent rate and the zone's usual rate are over {} times apart",
    "Blowers turn down to about half, and one of two may be off.",
)
OXYGEN_WITHOUT_AIR = Threshold(
    2,
    "A zone holds {} mg/L of oxygen or more with its aeration off, or with none in it or before it",
    "Aerated tanks are run at about this level, and working biomass soon uses it up.",
)
FIGURE_APART = Threshold(
    3,
    "A facility's figure for a listed compound and the listed figure are over {} times apart",
    "Published Henry's law values for one compound can differ twofold.",
)
BENCH_APART = Threshold(
    2,
    "A bench reactor's inlet concentration, biomass or residence time and the unit's are over {} times apart",
    "The reactor is run like the unit, but on other days.",
)
MODEL_APART = Threshold(
    3,
    "The outlet samples hold over {} times the share of the load that the rate constants leave there",
    "A K1 from a test is seldom better than twofold.",
)
MODEL_EXCESS = Threshold(
    0.03,
    "An fbio from rate constants is more than {} above all that the samples show removed",
    "A smaller excess draws a warning where it decides the verdict.",
)
