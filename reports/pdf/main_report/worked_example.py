"""One path through the calculation with its numbers filled in: the first day, compound and zone."""

from collections.abc import Iterator, Sequence

from forms_engine.core.results.result import Result
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.values.notation import markup, operands_used, taken_markup
from forms_engine.core.values.trace import method
from forms_engine.core.values.value import Value, upstream
from reports.pdf.annexes.lines import on_one_level
from reports.pdf.sections import Section
from reports.pdf.tables import Cell, Table, text

_MOST_STEPS = 70


def worked_example(result: Result) -> Section:
    section = Section("Worked example")
    ends = [verdict.measure for verdict in result.verdicts] + [result.fbio]
    known = [end for end in ends if end and end.known]
    path = _Path()
    reached = upstream(known or [f.value for f in result.figures if f.value.known], path.inputs)
    steps = [(sheet, value) for sheet, value in _by_sheet(reached, result) if _is_a_step(value)]
    table, form = (
        Table(
            [25, 160, 0, 100], [text("Line"), text("Step"), text("Working"), text("Result", "n")]
        ),
        None,
    )
    for sheet, value in steps[-_MOST_STEPS:]:
        if sheet is not form:
            form = sheet
            table.rows.append([Cell(markup(sheet.heading if sheet else "The result"), "s", 4)])
        table.rows.append(_step(value, result))
    about = f"For {path.scope.label}. " if path.scope.label else ""
    start = f"The first {len(steps) - _MOST_STEPS} steps are left out. " * (
        len(steps) > _MOST_STEPS
    )
    section.add(
        "",
        table.html(),
        f"{about}{start}The other zones, days and compounds follow the same steps, and a table is worked for its first row. "
        "Annex A gives each formula in symbols.",
    )
    return section


def _by_sheet(values: Sequence[Value], result: Result) -> list[tuple[Sheet | None, Value]]:
    """In the order of filling. A step between forms stands with the first form that uses it."""
    position = {sheet: index for index, sheet in enumerate([*result.sheets, None])}
    users: dict[Value, Sheet | None] = {}
    for value in reversed(values):
        home = users[value] = value.sheet or users.get(value)
        for each in value.inputs():
            users[each] = min(users.get(each), home, key=position.__getitem__)
    homes = [(value.sheet or users[value], value) for value in values]
    return sorted(homes, key=lambda pair: position[pair[0]])


class _Path:
    """Follows the branches that were taken, and keeps to the first day, compound and zone it meets."""

    def __init__(self) -> None:
        self.scope = Scope()

    def inputs(self, value: Value) -> Iterator[Value]:
        for each in self._operands(value):
            if each.sheet is None or self._admits(each.sheet, each.row):
                yield each

    def _operands(self, value: Value) -> Iterator[Value]:
        if value.source is not None:
            yield value.source
        elif value.formula is not None:
            for index in operands_used(value):
                operand = value.operands[index]
                yield from operand[:1] if isinstance(operand, tuple) else (operand,)

    def _admits(self, sheet: Sheet, row: int | None) -> bool:
        ours, its = self.scope, sheet.scope
        pairs = ((ours.event, its.event), (ours.compound, its.compound), (ours.zone, its.zone))
        if row and (row > 1 or (sheet.form.table and sheet.form.table.series)):
            return False
        if any(one and other and one != other for one, other in pairs):
            return False
        self.scope = Scope(
            ours.event or its.event, ours.compound or its.compound, ours.zone or its.zone
        )
        return True


def _is_a_step(value: Value) -> bool:
    """Not a line that only repeats another."""
    if value.formula is None or not value.known or isinstance(value.plain, str):
        return False
    return taken_markup(value, numbers=True) != value.shown(5)


def _step(value: Value, result: Result) -> list[Cell]:
    key = value.line.key if value.line else ""
    label = value.label
    if value.sheet and value.row:
        label += f" ({value.sheet.row_label(value.row)})"
    working = markup(method(value)) or on_one_level(taken_markup(value, numbers=True))
    outcome = value.shown_with_unit().replace(value.shown(), result.shown(value), 1)
    return [
        text(key if key.isdigit() or (value.row and len(key) == 1) else "", "k"),
        Cell(markup(label)),
        Cell(working),
        text(outcome, "n"),
    ]
