"""What the units, flags and limits beside a value say of it in one row."""

from collections import defaultdict

from readers.cells.table import quoted
from readers.cells.values import is_empty
from readers.labs_and_logs.results import is_flagged_absent
from readers.parsed import Unreadable
from readers.tables.body import Cells
from readers.tables.columns import Layout, ValueColumn
from readers.tables.roles import FLAGS, LIMITS


class Beside:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._owners: dict[int, list[int]] = defaultdict(list)
        for column in layout.values:
            for index in column.beside:
                self._owners[index].append(column.index)
        self._shared_flags: dict[int, list[int]] = {}
        self._signs = []
        for column in layout.values:
            flags = [index for role in FLAGS for index in column.companions.get(role, ())]
            own = {index for index in flags if self.has_one_owner(index)}
            self._shared_flags[column.index] = [index for index in flags if index not in own]
            self._signs.append((column, {column.index, *own}))

    def has_one_owner(self, index: int) -> bool:
        return len(self._owners.get(index, ())) == 1

    def filled_columns(self, cells: Cells) -> list[ValueColumn]:
        """A flag alone can report a non-detect, where it is that column's own."""
        return [column for column, signs in self._signs if not signs.isdisjoint(cells)]

    def row_of(self, column: ValueColumn, cells: Cells, common: dict[str, str]) -> dict[str, str]:
        """A U in any column of qualifiers counts; of other columns, the first that is filled."""
        row = common | column.facts
        for role, indexes in column.companions.items():
            if role == "qualifier":
                if codes := [cells[i] for i in indexes if i in cells and cells[i] != "="]:
                    row[role] = " ".join(dict.fromkeys(c for c in codes if not is_empty(c)))
                continue
            index = indexes[0] if len(indexes) == 1 else self.source(column, role, cells)
            if index in cells or role == "date":
                row[role] = cells.get(index, "")
        return row

    def source(self, column: ValueColumn, role: str, cells: Cells) -> int:
        """The column that gives the role's text in this row, or -1."""
        indexes = column.companions.get(role)
        if not indexes:
            return self.layout.roles.get(role, -1)
        for index in indexes if len(indexes) > 1 else ():
            text = cells.get(index, "")
            if not is_empty(text) and not (role in LIMITS and not text.strip("0.,")):
                return index
        return indexes[0]

    def refuse_shared_flag(self, column: ValueColumn, cells: Cells) -> None:
        for index in self._shared_flags[column.index]:
            if index in cells and sum(owner in cells for owner in self._owners[index]) > 1:
                role, text = self.layout.headings[index].role, cells[index]
                if is_flagged_absent({role: text}, text if role == "qualifier" else ""):
                    raise Unreadable(
                        f"Column {self.layout.label(index)} has {quoted(text)}, and does not say "
                        "which of the row's values that is for. Describe the layout to settle it."
                    )
