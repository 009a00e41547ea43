"""The unit in plan, for print: its zones in flow order, their aeration, and where it was sampled."""

from forms_engine.core.study.inputs import Study, Zone

_WIDTH, _LEFT, _TOP, _DEPTH, _NARROWEST = 528, 48, 14, 62, 43
_MIDDLE, _BOTTOM = _TOP + _DEPTH // 2, _TOP + _DEPTH
_INK = 'fill="none" stroke="#1c2b33"'


def diagram(study: Study) -> str:
    """One unit of the drawing is a point."""
    unit = study.unit
    if not unit.zones:
        return ""
    sampled = {sample.location for event in study.events for sample in event.samples}
    right = _WIDTH - _LEFT
    parts = [_arrow(2, "Inlet 1" if unit.inlets else "Inlet"), _arrow(right + 2, "Outlet")]
    sites = {"inlet": (20.0, _MIDDLE), "outlet": (right + 18.0, _MIDDLE)}
    x = float(_LEFT)
    for number, (zone, width) in enumerate(zip(unit.zones, _widths(unit.zones), strict=True), 1):
        parts.append(_zone(zone, number, x, width))
        sites[f"zone-{number}"] = (x + width / 2, _BOTTOM - 9)
        sites[f"vent-{number}"] = (x + width - 7, _TOP)
        if entering := unit.further_inlets(number):
            parts.append(_from_above(x + 7, list(entering)))
            sites |= {f"inlet-{inlet}": (x + 7, -4) for inlet in entering}
        x += width
    height = _BOTTOM + 4
    if unit.has_recycle:
        height += 24
        back = f"M{right + 32} {_MIDDLE}V{_BOTTOM + 13}H34V{_MIDDLE + 2}m-3 6l3 -6l3 6"
        parts += [f'<path d="{back}" {_INK}/>', _words(_WIDTH / 2 + 28, _BOTTOM + 24, "Recycle")]
        sites["recycle"] = (_WIDTH / 2, _BOTTOM + 13)
    parts += [
        f'<path d="M{x:.1f} {y - 5}l5 5l-5 5l-5 -5z" fill="#1c2b33"/>'
        for location, (x, y) in sites.items()
        if location in sampled
    ]
    top = -22 if unit.inlets else 0
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="diagram" viewBox="0 {top} {_WIDTH} {height - top}" '
        f'font-size="8" font-family="Fbio Sans">{"".join(parts)}</svg>'
    )


def _widths(zones: tuple[Zone, ...]) -> list[float]:
    areas = [zone.area.to("m2") if zone.area else 0.0 for zone in zones]
    if not all(area > 0 for area in areas):
        areas = [1.0] * len(zones)
    spare = _WIDTH - 2 * _LEFT - _NARROWEST * len(zones)
    return [_NARROWEST + spare * area / sum(areas) for area in areas]


def _words(x: float, y: float, words: str) -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="middle" fill="#1c2b33">{words}</text>'


def _arrow(x: float, name: str) -> str:
    return f'<path d="M{x} {_MIDDLE}h43m-6 -3l6 3l-6 3" {_INK}/>' + _words(
        x + 20, _MIDDLE - 9, name
    )


def _from_above(x: float, inlets: list[int]) -> str:
    name = f"Inlet{'s' * (len(inlets) > 1)} {', '.join(map(str, inlets))}"
    return f'<path d="M{x:.1f} -11V{_TOP - 1}m-3 -6l3 6l3 -6" {_INK}/>' + _words(x, -14, name)


def _zone(zone: Zone, number: int, x: float, width: float) -> str:
    narrow = width < 70
    has = [
        *([f"{zone.aerators} aerator{'s' * (zone.aerators > 1)}"] * bool(zone.aerators)),
        *(["air" if narrow else "submerged air"] * zone.has_submerged_air),
        *(["covered"] * zone.covered),
    ] or ["quiescent"]
    lines = " ".join(has).split() if width < 52 else has
    centre, fill = x + width / 2, "#d5dadd" if zone.covered else "#e3f0f4"
    return (
        f'<rect x="{x:.1f}" y="{_TOP}" width="{width:.1f}" height="{_DEPTH}" fill="{fill}" stroke="#1c2b33"/>'
        + _words(centre, _TOP - 5, f"Zone {number}")
        + "".join(_words(centre, _TOP + 14 + 9.5 * n, line) for n, line in enumerate(lines))
    )
