"""Draws a Plot as inline SVG. Only presentation attributes: neither page CSS nor CSP reaches it."""

import math
from dataclasses import dataclass, replace
from html import escape

from forms_engine.core.plots.plot import Plot, Point, Series
from measures.numbers import show

WIDTH, LEFT, RIGHT, TOP, FRAME = 600, 74, 22, 12, 220
COLOURS = ("#1f5f8b", "#b4530a", "#2e7d4f", "#7a4a9e", "#a02c3c", "#55626d")
# Shapes and dashes tell the series apart on a black-and-white copy.
_SHAPES = (
    (),
    ((0, -1.2), (1.1, 0.8), (-1.1, 0.8)),
    ((-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)),
    ((0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)),
)
_LINE_DASHES, _GUIDE_DASHES = ("", "12 2", "1 2"), ("6 4", "2 3", "8 3 2 3")
INK, GRID = "#25313b", "#dde3e8"
_LEGEND_TOP, _LEGEND_LINE, _CHARACTER = TOP + FRAME + 58, 16, 6.2


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    log: bool
    ticks: list[tuple[float, str]]

    def share(self, number: float) -> float:
        position = math.log10(number) if self.log else number
        return (position - self.low) / (self.high - self.low)


def _axis(numbers: list[float], log: bool, from_origin: bool) -> _Axis:
    if log:
        first = math.floor(math.log10(min(numbers)))
        last = max(math.ceil(math.log10(max(numbers))), first + 1)
        powers = range(first, last + 1, 1 + (last - first) // 8)
        return _Axis(first, last, True, [(10.0**p, show(10.0**p)) for p in powers])
    span = numbers + [0.0] * from_origin
    low, high = min(span), max(span)
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) * 0.05 or 1), high + (abs(high) * 0.05 or 1)
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(m * power for m in (1, 2, 5, 10) if m * power >= (high - low) / 6)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return _Axis(
        steps[0] * step, steps[-1] * step, False, [(n * step, show(n * step, 8)) for n in steps]
    )


def _named_axis(numbers: list[float], ticks: tuple[tuple[float, str], ...]) -> _Axis:
    span = numbers + [position for position, _ in ticks]
    margin = (max(span) - min(span)) * 0.05 or 1
    room = (WIDTH - LEFT - RIGHT) / (_CHARACTER * (max(len(name) for _, name in ticks) + 2))
    return _Axis(
        min(span) - margin, max(span) + margin, False, list(ticks[:: math.ceil(len(ticks) / room)])
    )


def _text(x: float, y: float, text: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{INK}"{more}>{escape(text)}</text>'


def _line(spots: list[Point], colour: str, more: str = "") -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in spots)
    return f'<polyline points="{path}" fill="none" stroke="{colour}"{more}/>'


def _mark(x: float, y: float, size: float, index: int, paint: str) -> str:
    corners = _SHAPES[index % len(_SHAPES)]
    if not corners:
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{size}" {paint}/>'
    path = " ".join(f"{x + dx * size:.1f},{y + dy * size:.1f}" for dx, dy in corners)
    return f'<polygon points="{path}" {paint}/>'


def _marks(style: str, spots: list[Point], index: int, line: int) -> list[str]:
    """`index` picks the colour and shape, and `line` counts earlier series of its style."""
    marks, colour = [], COLOURS[index % len(COLOURS)]
    if style in ("joined", "line", "guide"):
        patterns = _GUIDE_DASHES if style == "guide" else _LINE_DASHES
        pattern = patterns[line % len(patterns)]
        dashes = f' stroke-dasharray="{pattern}"' if pattern else ""
        marks.append(_line(spots, colour, f' stroke-width="1.6"{dashes}'))
    if style in ("points", "left-out") or (style == "joined" and len(spots) <= 120):
        fill, radius = "#fff" if style == "left-out" else colour, 3.2 if len(spots) < 60 else 1.6
        paint = f'fill="{fill}" stroke="{colour}"'
        marks += [_mark(x, y, radius, index, paint) for x, y in spots]
    return marks


def _drawable(plot: Plot) -> list[Series]:
    def fits(number: float, log: bool) -> bool:
        return abs(number) < 1e150 and (number > 1e-150 or not log)

    kept = (
        replace(
            s,
            points=tuple(p for p in s.points if fits(p[0], plot.log_x) and fits(p[1], plot.log_y)),
        )
        for s in plot.series
    )
    return [series for series in kept if series.points]


def plot_svg(plot: Plot) -> str:
    """The plot as safe markup; nothing when it has no points."""
    drawn = _drawable(plot)
    if not drawn:
        return ""
    xs, ys = ([point[n] for series in drawn for point in series.points] for n in (0, 1))
    x_axis = (
        _named_axis(xs, plot.x_ticks) if plot.x_ticks else _axis(xs, plot.log_x, plot.from_origin)
    )
    y_axis = _axis(ys, plot.log_y, plot.from_origin)
    right, bottom = WIDTH - RIGHT, TOP + FRAME

    def across(x: float) -> float:
        return LEFT + x_axis.share(x) * (right - LEFT)

    def up(y: float) -> float:
        return bottom - y_axis.share(y) * FRAME

    parts = []
    for x, name in x_axis.ticks:
        parts += [
            _line([(across(x), TOP), (across(x), bottom)], GRID),
            _text(across(x), bottom + 16, name),
        ]
    for y, name in y_axis.ticks:
        parts += [
            _line([(LEFT, up(y)), (right, up(y))], GRID),
            _text(LEFT - 6, up(y) + 4, name, "end"),
        ]
    parts += [
        _line([(LEFT, TOP), (LEFT, bottom), (right, bottom)], INK),
        _text((LEFT + right) / 2, bottom + 35, plot.x_label),
        _text(-(TOP + bottom) / 2, 12, plot.y_label, more=' transform="rotate(-90)"'),
    ]
    legend_x, legend_y = float(LEFT), _LEGEND_TOP
    for index, series in enumerate(drawn):
        line = sum(earlier.style == series.style for earlier in drawn[:index])
        look = index if series.look is None else series.look
        parts += _marks(series.style, [(across(x), up(y)) for x, y in series.points], look, line)
        if not series.label:
            continue
        width = 44 + _CHARACTER * len(series.label)
        if legend_x + width > WIDTH and legend_x > LEFT:
            legend_x, legend_y = LEFT, legend_y + _LEGEND_LINE
        offsets = (9,) if series.style in ("points", "left-out") else (0, 18)
        parts += _marks(series.style, [(legend_x + dx, legend_y - 4) for dx in offsets], look, line)
        parts.append(_text(legend_x + 28, legend_y, series.label, "start"))
        legend_x += width
    name = escape(f"{plot.title}: {plot.y_label} against {plot.x_label}")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="plot" viewBox="0 0 {WIDTH} {legend_y + 8}" '
        f'role="img" aria-label="{name}" font-size="11" font-family="Fbio Sans, sans-serif">{"".join(parts)}</svg>'
    )
