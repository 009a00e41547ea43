"""Turns a proposed division into zones, sharing out what the unit's present zones have."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from facilities.models import Zone
from forms_engine.core.study import inputs as plain
from measures.units import Quantity, convert

_AERATOR_FIELDS = (
    "aerator_power",
    "turbulent_area",
    "oxygen_rating",
    "impeller_diameter",
    "impeller_speed",
)
_SLIVER = 1e-9


def divided(
    unit: plain.TreatmentUnit, shares: Sequence[float], backmix: float | None
) -> list[Zone]:
    """Unsaved zones in flow order. `shares` are of the volume. What cannot be known stays blank."""
    made = [Zone(number=n, backmix=backmix if n > 1 else None) for n in range(1, len(shares) + 1)]
    volumes = [_volume(zone) for zone in unit.zones]
    if not unit.zones or not all(volumes):
        return made
    old_spans, new_spans = _spans(volumes), _spans(shares)
    aerators = 0.0
    for zone, (start, end) in zip(made, new_spans, strict=True):
        # Each present zone, with the part of it that lies in this new one.
        parts = [
            (old, part)
            for old, (left, right) in zip(unit.zones, old_spans, strict=True)
            if (part := (min(end, right) - max(start, left)) / (right - left)) > _SLIVER
        ]
        before, aerators = aerators, aerators + sum(old.aerators * part for old, part in parts)
        zone.aerators = round(aerators + _SLIVER) - round(before + _SLIVER)
        _share_out(zone, parts)
    return made


def _volume(zone: plain.Zone) -> float:
    if zone.volume:
        return zone.volume.to("m3")
    return zone.area.to("m2") * zone.depth.to("m") if zone.area and zone.depth else 0.0


def _spans(sizes: Sequence[float]) -> list[tuple[float, float]]:
    return list(pairwise(edge / sum(sizes) for edge in accumulate(sizes, initial=0.0)))


def _share_out(zone: Zone, parts: list[tuple[plain.Zone, float]]) -> None:
    olds = [old for old, _ in parts]
    zone.area = _total(parts, "area")
    depth = next((old.depth for old in olds if old.depth), None)
    if zone.area and depth:
        volume = sum(_volume(old) * part for old, part in parts)
        area = sum(old.area.to("m2") * part for old, part in parts if old.area)
        zone.depth = _rounded(convert(volume / area, "m", depth.unit), depth.unit)
    for name in _AERATOR_FIELDS if zone.aerators else ():
        values = {getattr(old, name) for old in olds if old.aerators}
        setattr(zone, name, values.pop() if len(values) == 1 else None)
    zone.has_submerged_air = any(old.has_submerged_air for old in olds)
    zone.submerged_air = _total(
        [each for each in parts if each[0].has_submerged_air], "submerged_air"
    )
    zone.covered = bool(olds) and all(old.covered for old in olds)
    zone.vent_rate = _total(parts, "vent_rate") if zone.covered else None


def _total(parts: list[tuple[plain.Zone, float]], name: str) -> Quantity | None:
    quantities = [(getattr(old, name), part) for old, part in parts]
    if not quantities or any(quantity is None for quantity, _ in quantities):
        return None
    unit = quantities[0][0].unit
    return _rounded(sum(quantity.to(unit) * part for quantity, part in quantities), unit)


def _rounded(number: float, unit: str) -> Quantity:
    return Quantity(float(f"{number:.6g}"), unit)
