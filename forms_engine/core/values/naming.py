"""Finds the line behind a name in a formula, so that it can be called as the form calls it."""

from dataclasses import dataclass

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.core.values.value import Value

_OF_A_ROW = ("col", "prev", "next", "first", "last")


@dataclass(frozen=True, slots=True)
class Naming:
    """Where a formula stands. One that belongs to no form keeps the names it was written with."""

    form: Form | None = None
    in_table: bool = False

    @classmethod
    def of(cls, value: Value) -> "Naming":
        return cls(value.sheet.form, bool(value.row)) if value.sheet else cls()

    @classmethod
    def on(cls, form: Form, line: Line) -> "Naming":
        return cls(form, form.column.get(line.key) is line)

    def line(self, name: str) -> Line | None:
        if self.form is None:
            return None
        prefix, _, bare = name.rpartition(".")
        if bare in self.form.column and (
            prefix in _OF_A_ROW or (self.in_table and prefix != "line")
        ):
            return self.form.column[bare]
        return self.form.line.get(self.form.line_names.get(bare, ""))

    def label(self, name: str) -> str:
        """Nothing where the form itself shows the name: a line's number, a letter or a symbol."""
        line, bare = self.line(name), name.rpartition(".")[2]
        if line is None or line.key.isdigit() or bare in (line.notation, line.label):
            return ""
        return "" if line.label.endswith(f", {bare}") else line.label
