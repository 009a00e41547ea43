"""Tables kept by hand, which write a date or a location once for the rows under it."""

from collections.abc import Mapping

from readers.parsed import ParsedFile, Place, Waiting
from readers.tables.body import Cells
from readers.tables.columns import Layout

_CHOICES = (("above", "Yes, that of the row above"), ("none", "No, it is missing"))


class Dittos:
    def __init__(self, layout: Layout, rows: list[tuple[int, Cells]], parsed: ParsedFile) -> None:
        self.interview = parsed.interview
        roles = [] if any("date" in column.companions for column in layout.values) else ["date"]
        roles += [] if "sample" in layout.roles else ["location"]
        # A stray blank is a slip, and is listed as one.
        self._roles = [
            role
            for role in roles
            if (index := layout.roles.get(role)) is not None
            and sum(index not in cells for _, cells in rows) >= max(2, len(rows) / 3)
        ]
        places = (remark.place for remark in (*parsed.skipped, *parsed.problems))
        self._left_out = {place.row for place in places if place.table == layout.table.name}
        self._above: dict[str, str] = {}
        self._last_row = 0

    def see(self, number: int, row: Mapping[str, str]) -> None:
        if self._roles:
            if not self._left_out.isdisjoint(range(self._last_row, number)):
                self._above.clear()  # a row that was left out may have begun another day
            self._above |= {role: row[role] for role in self._roles if role in row}
            self._last_row = number

    def lacking(self, place: Place, row: Mapping[str, str]) -> dict[str, str]:
        """What the row takes from above. Raises Waiting until a person says that it does."""
        found = {}
        for role, above in self._above.items():
            if role not in row:
                text = (
                    f"Many rows have no {role}, first {place._replace(column='')}. Does each have "
                    f"the {role} written above it?"
                )
                answer = self.interview.ask(f"blank:{role}", f"Blank {role}s", text, _CHOICES)
                if answer is None:
                    raise Waiting
                if answer == "above":
                    found[role] = above
        return found
