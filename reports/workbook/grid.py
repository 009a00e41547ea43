"""Worksheets as plain data. A formula is a type of its own, so text can never become one."""

from dataclasses import dataclass, field

from xlsxwriter.utility import xl_rowcol_to_cell

from forms_engine.core.formulas.formula import Plain


@dataclass(frozen=True, slots=True)
class Live:
    """A formula, with the value that it has now."""

    formula: str
    now: Plain
    array: bool = False


@dataclass(eq=False)
class Tab:
    name: str
    widths: tuple[float, ...]  # the last one goes for all further columns
    frozen: tuple[int, int] = (0, 0)
    cells: dict[tuple[int, int], tuple[Live | Plain, str]] = field(default_factory=dict)
    rows: int = 0

    def add_row(self, *contents: Live | Plain, style: str = "") -> int:
        for column, content in enumerate(contents):
            self.cells[self.rows, column] = (content, style)
        self.rows += 1
        return self.rows - 1

    def at(self, row: int, column: int) -> "Spot":
        return Spot(self, row, column)


@dataclass(frozen=True, slots=True)
class Spot:
    tab: Tab
    row: int
    column: int

    @property
    def address(self) -> str:
        return str(xl_rowcol_to_cell(self.row, self.column))

    def seen_from(self, tab: Tab | None) -> str:
        return self.address if tab is self.tab else f"'{self.tab.name}'!{self.address}"

    def put(self, content: Live | Plain, style: str = "") -> None:
        self.tab.cells[self.row, self.column] = (content, style)
