"""What stands in place of a number that a line does not have. A gap spreads, and is never 0."""

from typing import NoReturn


class Gap:
    """Arithmetic on a gap gives the graver gap; asking for its truth abandons the formula."""

    __slots__ = ("gravity", "name")

    def __init__(self, name: str, gravity: int) -> None:
        self.name = name
        self.gravity = gravity

    def __repr__(self) -> str:
        return self.name.upper()

    def __bool__(self) -> NoReturn:
        raise GapReached(self)

    def __neg__(self) -> "Gap":
        return self

    def _spread(self, other: object) -> "Gap":
        return other if isinstance(other, Gap) and other.gravity > self.gravity else self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _spread
    __truediv__ = __rtruediv__ = __pow__ = __rpow__ = _spread


class GapReached(Exception):
    def __init__(self, gap: Gap) -> None:
        self.gap = gap


EMPTY = Gap("empty", 0)  # a branch not taken, or a term that the unit does not have
MISSING = Gap("missing", 1)  # somebody still has to enter something
BARRED = Gap("barred", 2)  # downstream of a stop or of a refused input


def gravest(*items: object) -> Gap | None:
    found: Gap | None = None
    for item in items:
        if isinstance(item, Gap) and (found is None or item.gravity > found.gravity):
            found = item
    return found
