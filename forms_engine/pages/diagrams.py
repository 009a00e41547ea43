"""The drawings of the overview: the basin in plan, and the bar of where the mass goes."""

from html import escape

from django.utils.safestring import SafeString

from forms_engine.core.results.result import Fate
from forms_engine.core.study.inputs import TreatmentUnit, Zone
from forms_engine.core.values.value import Value
from forms_engine.pages.viewing import Viewing
from measures.units import pretty

_WIDTH, _LEFT, _RIGHT, _TOP, _DEPTH = 800, 84, 44, 26, 84
_NARROWEST = 66
_ABOVE = 20  # room for the names of further inlets
_MOST_AERATORS = 24
_KL = 'K<tspan baseline-shift="sub" font-size="9">L</tspan>'


def basin(viewing: Viewing, fate: Fate | None) -> SafeString:
    """Zones in flow order, wider for more area, with the fate's KL and concentration below."""
    unit = viewing.study.unit
    if not unit.zones:
        return SafeString("")
    bottom, middle = _TOP + _DEPTH, _TOP + _DEPTH // 2
    first = "Inlet 1" if unit.inlets else "In"
    parts = [_arrow(_LEFT - 40, middle, first), _arrow(_WIDTH - _RIGHT + 4, middle, "Out")]
    rows = [("C", fate.concentrations), (_KL, fate.kl)] if fate else []
    rows = [(name, values) for name, values in rows if values]
    evaluated = len(rows[0][1]) if rows else len(unit.zones)
    x, widths = float(_LEFT), _widths(unit.zones)
    for number, (zone, width) in enumerate(zip(unit.zones, widths, strict=True), 1):
        parts += [_zone(zone, number, x, width), _inlets(unit, number, x)]
        for index, (_, values) in enumerate(rows if number <= evaluated else ()):
            parts.append(
                _figure(viewing, values[number - 1], x + width / 2, bottom + 20 + 20 * index)
            )
        x += width
    if evaluated < len(unit.zones):
        parts.append(_beyond_section(_LEFT + sum(widths[:evaluated])))
    for index, (name, values) in enumerate(rows):
        label = f"{name}, {escape(pretty(values[0].unit))}"
        parts.append(
            f'<text class="side" x="{_LEFT - 8}" y="{bottom + 20 + 20 * index}">{label}</text>'
        )
    height = bottom + 10 + 20 * len(rows)
    if unit.has_recycle:
        path = f"M{_WIDTH - _RIGHT + 14} {middle + 4}V{height}H14V{middle + 12}H{_LEFT - 4}m-7 -4l7 4l-7 4"
        parts.append(f'<path class="recycle" d="{path}"/>')
        parts.append(f'<text x="{_WIDTH / 2}" y="{height + 15}">Recycle</text>')
        height += 20
    top = -_ABOVE if unit.inlets else 0
    return SafeString(
        f'<svg class="basin" viewBox="0 {top} {_WIDTH} {height - top}" role="group" '
        f'aria-label="Plan of the unit and its zones">{"".join(parts)}</svg>'
    )


def _widths(zones: tuple[Zone, ...]) -> list[float]:
    areas = [zone.area.to("m2") if zone.area else 0.0 for zone in zones]
    if not all(area > 0 for area in areas):
        areas = [1.0] * len(zones)
    spare = _WIDTH - _LEFT - _RIGHT - _NARROWEST * len(zones)
    return [_NARROWEST + spare * area / sum(areas) for area in areas]


def _arrow(x: float, y: float, label: str) -> str:
    return f'<path class="flow" d="M{x} {y}h36m-7 -5l7 5l-7 5"/><text x="{x + 18}" y="{y - 10}">{label}</text>'


def _inlets(unit: TreatmentUnit, zone: int, x: float) -> str:
    """One arrow, from above, for the further inlets that enter a zone."""
    entering = unit.further_inlets(zone)
    if not entering:
        return ""
    names = escape(", ".join(inlet.name for inlet in entering.values() if inlet.name))
    label = f"Inlet{'s' * (len(entering) > 1)} {', '.join(map(str, entering))}"
    return (
        f'<g><title>{names or label}</title><path class="flow" d="M{x + 8:.1f} -2V{_TOP - 2}m-5 -7l5 7l5 -7"/>'
        f'<text x="{x + 8:.1f}" y="-7">{label}</text></g>'
    )


def _beyond_section(x: float) -> str:
    end, bottom = _WIDTH - _RIGHT, _TOP + _DEPTH
    return (
        f'<rect x="{x:.1f}" y="{_TOP}" width="{end - x:.1f}" height="{_DEPTH}" fill="#fff" fill-opacity="0.55"/>'
        f'<text x="{(x + end) / 2:.1f}" y="{bottom + 20}">Not evaluated</text>'
    )


def _zone(zone: Zone, number: int, x: float, width: float) -> str:
    has = [
        zone.aerators and f"{zone.aerators} aerator{'s' * (zone.aerators > 1)}",
        zone.has_submerged_air and "submerged air",
        zone.covered and "covered",
    ]
    words = ", ".join(filter(None, has)) or "quiescent"  # type: ignore[arg-type]
    centre = x + width / 2
    parts = [
        f'<rect class="{"covered" if zone.covered else "water"}" x="{x:.1f}" y="{_TOP}" width="{width:.1f}" height="{_DEPTH}"/>',
        f'<text class="name" x="{centre:.1f}" y="{_TOP - 8}">Zone {number}</text>',
    ]
    wordings = (words, words.replace("submerged ", ""), words.partition(",")[0])
    if fitting := next((text for text in wordings if len(text) * 6 < width), ""):
        parts.append(
            f'<text class="small" x="{centre:.1f}" y="{_TOP + _DEPTH - 7}">{fitting}</text>'
        )
    if zone.has_submerged_air:
        for y in (_TOP + 7, _TOP + _DEPTH - 24):
            parts.append(f'<path class="air" d="M{x + 8:.1f} {y}h{width - 16:.1f}"/>')
    count = min(zone.aerators, _MOST_AERATORS)
    lines = min(3, -(-count // max(1, int(width // 22))))
    for line in range(lines):
        across = len(range(line, count, lines))
        for spot in range(across):
            cx, cy = x + width * (spot + 1) / (across + 1), _TOP + 6 + 56 * (line + 1) / (lines + 1)
            parts.append(f'<circle class="aerator" cx="{cx:.1f}" cy="{cy:.1f}" r="3.5"/>')
    title = escape(": ".join(filter(None, (f"Zone {number}", zone.name, words))))
    return f"<g><title>{title}</title>{''.join(parts)}</g>"


def _figure(viewing: Viewing, value: Value, x: float, y: float) -> str:
    return (
        f'<a class="n" href="{escape(viewing.trace_url(value.key))}" data-trace="{escape(value.key)}">'
        f'<text class="figure" x="{x:.1f}" y="{y}">{escape(viewing.text(value))}</text></a>'
    )


def mass_bar(fate: Fate) -> SafeString:
    """The three fractions side by side. The numbers stand beside it, so it is decoration."""
    parts, start = [], 0.0
    for name, value in (("bio", fate.fbio), ("air", fate.fe), ("out", fate.fr)):
        share = 100 * min(max(value.number or 0.0, 0.0), 1.0)
        parts.append(
            f'<rect class="to-{name}" x="{start:.2f}%" width="{share:.2f}%" height="100%"/>'
        )
        start += share
    return SafeString(f'<svg class="mass-bar" aria-hidden="true">{"".join(parts)}</svg>')
