"""Tables 1 to 6 of the multiple zones document, section IV.C, and the formulas that read them."""

from collections.abc import Sequence

from forms_engine.core.formulas.functions import function

TANKS = (1, 2, 3, 4, 5, 6)
RATIOS = (0, 1, 2, 3, 4)
DEFAULT_RATIO = 3

# (dispersion number, dimensionless variance)
TABLE_1 = (
    (0.09, 0.1638002), (0.11, 0.1958027), (0.14, 0.240831), (0.21, 0.332554), (0.25, 0.3772895),
    (0.3, 0.4264213), (0.36, 0.4769162), (0.39, 0.4992198), (0.42, 0.5198208), (0.5, 0.5676676),
    (0.57, 0.6026241), (0.6, 0.6159904), (0.7, 0.654858), (0.8, 0.6867261), (1.16, 0.7652601),
    (1.4, 0.7990033), (1.55, 0.8155969), (2, 0.8522453), (3, 0.8975636), (4, 0.9216251),
    (10, 0.9674836),
)  # fmt: skip

# A row for each number of tanks, a column for each internal recycle ratio.
TABLE_2 = (
    (0.99, 0.99, 0.99, 0.99, 0.99),
    (0.467, 0.78, 0.86, 0.85, 0.88),
    (0.33, 0.62, 0.76, 0.81, 0.86),
    (0.244, 0.52, 0.66, 0.75, 0.81),
    (0.193, 0.44, 0.59, 0.68, 0.74),
    (0.16, 0.38, 0.53, 0.63, 0.66),
)
TABLE_5 = (
    (0.005, 0.005, 0.05, 0.05, 0.05),
    (0.5, 0.43, 0.37, 0.33, 0.3),
    (0.66, 0.53, 0.47, 0.434, 0.4),
    (0.74, 0.6, 0.54, 0.5, 0.46),
    (0.8, 0.65, 0.58, 0.54, 0.51),
    (0.83, 0.68, 0.61, 0.57, 0.54),
)
TABLE_6 = (
    (0.997, 0.997, 0.997, 0.997, 0.997),
    (0.740, 0.550, 0.440, 0.363, 0.309),
    (0.819, 0.627, 0.517, 0.442, 0.386),
    (0.907, 0.68, 0.573, 0.498, 0.443),
    (0.991, 0.730, 0.618, 0.543, 0.487),
    (1.07, 0.777, 0.656, 0.580, 0.524),
)

# (the value to exceed, zones)
TABLE_3 = ((10, 2), (1.4, 3), (0.7, 4), (0.5, 5), (0.42, 6))
TABLE_4 = ((1, 2), (0.8, 3), (0.66, 4), (0.57, 5), (0.53, 6), (0.47, 7), (0.41, 8), (0.35, 9))

TABLE_4_INTERPRETATION = (
    "Table 4 skips variances from 0.35 to 0.41: Fbio uses 9 zones there. "
    "On a boundary of the table it takes the larger number of zones, and never more than 10."
)


def stepped(table: Sequence[tuple[float, int]], name: str, beyond: int) -> str:
    return "".join(f"{zones} if {name} > {bound} else " for bound, zones in table) + str(beyond)


def in_words(table: Sequence[tuple[float, int]]) -> str:
    return "; ".join(f"over {bound}: {zones}" for bound, zones in table)


@function(method="Read from EPA's Table 2.")
def printed_variance(tanks: float, ratio: float) -> float:
    return TABLE_2[int(tanks) - 1][int(ratio)]


@function(method="Read from EPA's Table 5.")
def printed_peak_time(tanks: float, ratio: float) -> float:
    return TABLE_5[int(tanks) - 1][int(ratio)]


@function(method="Read from EPA's Table 6.")
def printed_peak_height(tanks: float, ratio: float) -> float:
    return TABLE_6[int(tanks) - 1][int(ratio)]


def variance_from_dispersion(d: str) -> str:
    """Past 1,000 the equation's two terms cancel to noise, and its series is exact to 11 digits."""
    closed_vessel = f"2 * {d} - 2 * {d} ** 2 * (1 - exp(-1 / {d}))"
    return f"{closed_vessel} if {d} <= 1000 else 1 - 1 / (3 * {d}) + 1 / (12 * {d} ** 2)"


def exact_variance(n: str, r: str) -> str:
    """Of `n` equal tanks with a backflow of `r` times the flow."""
    return f"(1 + 2 * {r}) / {n} - 2 * {r} * (1 + {r}) * (1 - ({r} / (1 + {r})) ** {n}) / {n} ** 2"
