"""What a plot shows. `plot_svg` draws it, the same for screen and PDF."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Series:
    """`left-out` points are hollow, `joined` ones have a line through them, `guide` is dashed."""

    label: str
    points: tuple[Point, ...]
    style: Literal["points", "left-out", "joined", "line", "guide"] = "points"
    look: int | None = None  # fixes its colour and shape, for plots that stand side by side


@dataclass(frozen=True, slots=True)
class Plot:
    """Axis labels carry their units."""

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    _: KW_ONLY
    x_ticks: tuple[tuple[float, str], ...] = ()  # named positions, such as zones or dates
    from_origin: bool = True  # both axes include zero
    log_x: bool = False
    log_y: bool = False
    compound: str = (
        ""  # the key of the one that it is about, where an evaluation has a plot for each
    )
