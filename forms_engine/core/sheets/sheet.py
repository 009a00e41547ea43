"""A Sheet is one form, filled in for one event, compound and zone."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from forms_engine.core.forms.documents import (
    SHORT_TITLES,
    describe_basis,
    document_of,
    printed_number,
)
from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Level
from forms_engine.core.formulas.gaps import BARRED, MISSING, Gap
from forms_engine.core.sheets.findings import Finding, Need
from forms_engine.core.study.inputs import SheetEntries
from forms_engine.core.values.value import Origin, Value
from measures.compounds import Compound

if TYPE_CHECKING:
    from forms_engine.core.plots.plot import Plot

NO_ENTRIES = SheetEntries()


@dataclass(frozen=True, slots=True)
class Scope:
    """What a sheet is about. `part` tells apart sheets that would otherwise be the same."""

    event: datetime.date | None = None
    compound: Compound | None = None
    zone: int | None = None
    part: str = ""  # lower-case words joined by hyphens

    def sheet_key(self, form_id: str) -> str:
        key = form_id
        if self.event:
            key += "~" + self.event.isoformat()
        if self.compound and self.compound.key:
            key += "~" + self.compound.key
        if self.zone:
            key += f"~z{self.zone}"
        return f"{key}~{self.part}" if self.part else key

    @property
    def label(self) -> str:
        compound = self.compound.name if self.compound else ""
        parts = (
            self.event,
            compound,
            self.zone and f"zone {self.zone}",
            self.part.replace("-", " "),
        )
        return ", ".join(str(part) for part in parts if part)

    def qualify(self, text: str) -> str:
        """`Form 7 (2025-06-02, Methanol, zone 1)`."""
        return f"{text} ({self.label})" if self.label else text


@dataclass(eq=False)
class Sheet:
    form: Form
    form_id: str
    scope: Scope = Scope()
    document: str = ""  # of the procedure that it serves
    lines: dict[str, Value] = field(default_factory=dict)  # in the form's order
    rows: list[dict[str, Value]] = field(default_factory=list)
    row_labels: tuple[str, ...] = ()
    fixed_rows: bool = False  # the procedure decides how many rows there are
    findings: list[Finding] = field(default_factory=list)
    shortfalls: list[Need] = field(default_factory=list)  # rows or reasons still to be entered
    entries: SheetEntries = field(default_factory=lambda: NO_ENTRIES)  # as typed, row for row

    def __post_init__(self) -> None:
        self.key = self.scope.sheet_key(self.form_id)

    def __getitem__(self, key: str) -> Value:
        return self.lines[key]

    def column(self, key: str) -> tuple[Value, ...]:
        return tuple(row[key] for row in self.rows)

    def say(self, level: Level, code: str, message: str, key: str, row: int = 0) -> None:
        """A procedure's finding beside a line, or a cell, about what the form cannot see."""
        value = self.rows[row - 1][key] if row else self.lines[key]
        self.findings.append(Finding(level, code, message, self, value))

    def values(self) -> list[Value]:
        return [*self.lines.values(), *(cell for row in self.rows for cell in row.values())]

    @property
    def line_keys(self) -> Collection[str]:
        return self.lines

    def unfinished(self, gap: Gap) -> list[Value]:
        """The values that are MISSING, or those that are BARRED."""
        return [value for value in self.values() if value.plain is gap]

    @property
    def name(self) -> str:
        """`Form 7`, with its document where that is not the procedure's own."""
        number, document = printed_number(self.form_id), document_of(self.form_id)
        if number and self.document and document != self.document:
            return f"{SHORT_TITLES[document]} {number}"
        return number or self.form.title

    @property
    def _title_and_purpose(self) -> tuple[str, str]:
        form = self.form
        if form.part and len(self.line_keys) < len(form.lines_by_id[self.form_id]):
            return form.part
        return form.title, form.purpose

    @property
    def heading(self) -> str:
        title = self._title_and_purpose[0]
        return f"{self.name}. {title}" if printed_number(self.form_id) else self.name

    @property
    def purpose(self) -> str:
        return self._title_and_purpose[1]

    @property
    def basis(self) -> str:
        return describe_basis(self.form_id, self.form.basis)

    def row_label(self, row: int) -> str:
        if self.row_labels:
            return self.row_labels[row - 1]
        return f"{self.form.table.row_name if self.form.table else 'Row'} {row}"

    def cite(self, value: Value, whole_column: bool = False) -> str:
        """`Form 6, line 6`."""
        assert value.line is not None
        key = value.line.key
        if value.row:
            column = f"column {key}" if len(key) == 1 else value.label
            row = "" if whole_column else f"{self.row_label(value.row)}, "
            return f"{self.name}, {row}{column}"
        if key.isdigit():
            return f"{self.name}, line {key}"
        return f"{self.name}, {value.line.notation or value.label}"

    def plots(self) -> list["Plot"]:
        return [plot for draw in self.form.plots if (plot := draw(self)) is not None]

    def interpretations(self) -> list[str]:
        """The interpretations that bear on this sheet: the form's own, and those of lines in use."""
        in_use = (v.line.interpretation for v in self.values() if v.line and v.state != "empty")
        return list(dict.fromkeys(text for text in (*self.form.interpretations, *in_use) if text))

    def needs(self) -> list[Need]:
        """The missing inputs behind this sheet's lines, but not behind other sheets' lines."""
        found: dict[Value, Need] = {}
        stack = self.unfinished(MISSING)[::-1]
        seen = set(stack)
        while stack:
            value = stack.pop()
            gaps = [item for item in value.inputs() if item.plain is MISSING]
            if not gaps and value.origin is Origin.ENTERED and value.sheet is self:
                where = self.cite(value)
                label = where if where.endswith(value.label) else f"{where}: {value.label}"
                found[value] = Need(self.scope.qualify(label), sheet=self, value=value)
            elif not gaps and value.sheet is None and value.label and value.formula is None:
                found[value] = Need(value.label, value.place, value=value)
            for item in gaps:
                if item not in seen and item.sheet is None:
                    seen.add(item)
                    stack.append(item)
        return [*found.values(), *self.shortfalls]

    @property
    def state(self) -> str:
        """For a task list: `refused`, `stopped`, `incomplete`, `needs an answer` or `complete`."""
        levels = {finding.level for finding in self.findings if not finding.answer}
        if "error" in levels:
            return "refused"
        if "stop" in levels or self.unfinished(BARRED):
            return "stopped"
        if self.unfinished(MISSING) or self.shortfalls:
            return "incomplete"
        return "needs an answer" if "warning" in levels else "complete"
