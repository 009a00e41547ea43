"""Every threshold of the checks, with its reason. The manual's table is written from these.

The likely range of each recorded value is in `measures.likely`, which entry screens use too.
"""

from dataclasses import dataclass

from measures.numbers import show


@dataclass(frozen=True, slots=True)
class Threshold:
    value: float
    rule: str  # what draws a warning, with `{}` for the value and `{:.0%}` for a share
    reason: str


@dataclass(frozen=True, slots=True)
class Span:
    """The likely range of something that is worked out from the record."""

    what: str
    low: float
    typical: float  # only for naming the slip that would explain a value outside
    high: float
    unit: str
    reason: str

    def admits(self, number: float) -> bool:
        return self.low <= number <= self.high

    @property
    def words(self) -> str:
        return f"{show(self.low)} to {show(self.high)} {self.unit}".strip()


# fmt: off
# One value
COLD_IN_FAHRENHEIT = Threshold(50, "Every temperature in °F is {} or less", "Each would be a likely temperature in °C.")
OVERRIDE_APART = Threshold(3, "An override and the value that it replaces are more than {} times apart", "A better figure is seldom so far off, and feet for metres is just beyond it.")
ENTRY_APART = Threshold(4, "An entry on a form is more than {} times apart from the other rows or days, or from both its neighbours on a curve", "Repeated measurements scatter far less.")
PEERS_AGREE = Threshold(2, "The other rows or days count only if they lie within {} times of each other", "Many columns are meant to span a range.")

# Day against day
STEADY_BY_DAY = Threshold(2.5, "A day's flow, recycle, production, biomass or air is more than {} times apart from the middle day's", "Loads swing by a quarter from day to day.")
INLET_BY_DAY = Threshold(3, "An inlet result is more than {} times apart from the middle one", "The load's swing and the laboratory's scatter of a tenth come together.")
TREATED_BY_DAY = Threshold(4, "Any other result is more than {} times apart from the middle one, even allowing for the day's load, or a non-detect's limit is as far below it", "A swing of a quarter in the load can double what is left after treatment.")
WIND_BY_DAY = Threshold(6, "A day's wind is more than {} times apart from the middle day's", "Daily means differ threefold within a week.")
DEGREES_BY_DAY = Threshold(10, "A day's temperature is more than {} °C from the middle day's", "A basin warms and cools by a few degrees in a day.")
BEYOND_SCATTER = Threshold(4, "With seven values or more, the odd one must also lie {} standard deviations out, judged by the median deviation", "A unit that always swings widely is not asked about every swing.")
BY_CHANCE = Threshold(0.02, "Days or runs have the same results, and chance would do that in under {:.0%} of tests", "A few results of two digits do repeat by chance.")

# Zone against zone
SIZE_BY_ZONE = Threshold(5, "A zone's area, volume, fetch, aerator size, air or biomass is more than {} times apart from the middle zone's", "Zones and tapered aeration differ up to about fourfold by design.")
DEPTH_BY_ZONE = Threshold(2.5, "A zone's depth is more than {} times apart from the middle zone's", "Sludge can halve a depth, and feet for metres is 3.3 times.")
DEGREES_BY_ZONE = Threshold(15, "A zone's temperature is more than {} °C from the middle zone's", "A long basin cools by about 10 °C from its middle to its end in winter.")

# Against earlier tests
TESTS_REMEMBERED = Threshold(4, "A test's middle values lie outside those of the last {} signed tests by as much as a day may differ from other days", "A year of quarterly tests holds every season.")
DEGREES_BY_SEASON = Threshold(20, "A temperature lies more than {} °C outside those tests", "Summer and winter differ by less.")
REBUILT = Threshold(2, "A zone's size or equipment lies more than {} times outside those tests", "Dredging and new aerators change less.")
ESCAPE_CUT = Threshold(2, "Under subpart S, 1 − fbio is more than {} times smaller than in the best of those tests", "Season and wind move it by less.")

# The daily log
LOGGED_BY_DAY = Threshold(4, "A logged BOD5, or a parameter of the plant's own, is more than {} times apart from the middle day's. Flow, MLVSS and horsepower are held as a day's flow is, and temperature as between seasons", "An upset can treble the outlet's BOD5, and a misplaced decimal point is tenfold.")
SAME_FOR_DAYS = Threshold(7, "A logged BOD5 or MLVSS is the same on {} days running", "A laboratory's results scatter, even at two digits.")
RANGE_APART = Threshold(8, "An operating range lies more than {} times beyond the middle day's reading", "A range comes from tests of the same unit, and a misplaced decimal point is tenfold.")
FLOW_WHILE_IDLE = Threshold(0.5, "A day of 0 operating hours has over {:.0%} of the middle day's flow", "Rain and wash water in an outage come to far less.")

# Proportions
HOURS_IN_SLUDGE = Span("The residence time", 2, 18, 120, "hours", "Activated sludge, from high-rate plants to extended aeration.")
DAYS_IN_BASIN = Span("The residence time", 1, 6, 30, "days", "Stabilization basins are built for 3 to 15 days.")
DAYS_IN_OTHER = Span("The residence time", 0.05, 2, 60, "days", "Any other kind of unit.")
WATER_PER_PULP = Span("The wastewater per pulp", 1, 60, 250, "m³/Mg", "From a unit for condensates alone to the whole effluent of an old bleached mill.")
METHANOL_PER_PULP = Span("The inlet's methanol per pulp", 1, 8, 25, "kg/Mg", "Kraft pulping makes about 5 to 15 kg/Mg. The top also bounds the methanol removed.")
SLUDGE_BIOMASS = Span("The biomass of the activated sludge", 500, 3000, 20_000, "mg/L", "Thinner sludge does not settle.")
RECYCLE_RATIO = Span("The recycle", 0.1, 0.6, 3, "times the flow", "Activated sludge is returned at about a quarter to one and a half times the flow.")
MIDDLE_WIND = Span("The middle day's wind", 0.6, 3.5, 12, "m/s", "Of three days or more. Neither a calm nor a strong wind lasts.")
POWER_PER_VOLUME = Span("The aerators' power per volume", 0.3, 6, 150, "W/m³", "From a polishing zone to complete mixing of heavy sludge.")
AIR_IN_SLUDGE = Span("The air per volume", 0.15, 1, 5, "m³/hr per m³", "In open activated sludge without surface aerators, less would not keep the sludge in suspension.")
AIR_PER_VOLUME = Span("The air per volume", 0.01, 0.3, 5, "m³/hr per m³", "In any other zone, where the air may only assist.")
# fmt: on

# Things that must agree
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
    4,
    "The outlet samples hold over {} times the share of the load that the rate constants leave there",
    "A K1 from a test is seldom better than twofold, and zones in series multiply its error.",
)
MODEL_EXCESS = Threshold(
    0.03,
    "An fbio from rate constants is more than {} above all that the samples show removed",
    "A smaller excess draws a warning where it decides the verdict.",
)

# A form's own figures
EXIT_APART = Threshold(
    1.75,
    "Form 4's calculated exit concentration and the measured one are over {} times apart",
    "Seven results that each scatter by a tenth make their ratio scatter by a quarter.",
)
BEYOND_THE_TEST = Threshold(
    0.25,
    "An unsafe day's flow, inlet concentration or biomass is more than {:.0%} beyond the range of the initial test",
    "Loads swing by as much from day to day, and a test's few days seldom span that.",
)
SECOND_PEAK = Threshold(
    0.1,
    "A tracer curve turns back by over {:.0%} of its height, and by more than its readings scatter",
    "A lower hump moves the curve's mean and variance little.",
)
CURVE_SCATTER = Threshold(
    0.1,
    "That scatter is judged from neighbouring readings, and counts up to {:.0%}",
    "A curve that is more ragged has faulty readings.",
)
PAIR_APART = Threshold(
    0.4,
    "The closest pair of Tables 2, 5 and 6 lies over {} from a tracer curve's figures",
    "Scatter of a tenth moves a broad peak's time and height by up to 0.3 together.",
)
