"""The Book is what a procedure writes in: it fills forms, and gathers them into a Result."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Level
from forms_engine.core.formulas.formula import formula
from forms_engine.core.formulas.gaps import EMPTY, MISSING
from forms_engine.core.results.record import Record
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.deferred import fill_on_demand
from forms_engine.core.sheets.filling import Links, fill
from forms_engine.core.sheets.findings import Finding, Need
from forms_engine.core.sheets.sheet import NO_ENTRIES, Scope, Sheet
from forms_engine.core.study.inputs import Facility, Study, TreatmentUnit
from forms_engine.core.values.computing import compute
from forms_engine.core.values.value import Origin, Value, upstream
from measures.compounds import Compound

Operand = Value | Sequence[Value]
_EVERYTHING = Scope()


@dataclass(frozen=True)
class Procedure:
    id: str
    title: str
    build: Callable[["Book"], None]
    _: KW_ONLY
    document: str  # whose form numbers it uses
    summary: str
    citation: str
    group: Literal["fbio", "appendix-e", "mixing", "zones", "supporting", "monitoring"] = "fbio"
    uses_compounds: bool = True
    uses_events: bool = True
    uses_zones: bool = True
    follows_changes: bool = False  # it works each day out apart, in `book.on(day)`
    lower_bound: bool = False  # a shortcut, so missing a limit decides nothing
    # Why this unit may not use the procedure; nothing when it may.
    barred: Callable[[Facility, TreatmentUnit], str] = lambda facility, unit: ""


class Book:
    def __init__(self, study: Study, procedure: Procedure, *, reuse: bool = False) -> None:
        self._fill = fill_on_demand if reuse else fill
        self.study = study
        self.procedure = procedure
        self.record = Record(study)
        self.result = Result(procedure.id, procedure.title, procedure.document)
        self._sheets: dict[str, Sheet] = {}
        self._kept: dict[Hashable, Value] = {}
        self._periods: dict[datetime.date, Book] = {}

    def on(self, day: datetime.date) -> "Book":
        """The same book, with the unit as it was that day."""
        change = self.study.unit.change_in_force(day)
        if change is None:
            return self
        if change.date not in self._periods:
            then = self._periods[change.date] = copy(self)
            then.study = replace(self.study, unit=self.study.unit.on(day))
            then.record, then._kept, then._periods = self.record.on(day), {}, {}
        return self._periods[change.date]

    @property
    def compounds(self) -> list[Compound]:
        """The compounds to evaluate."""
        return [c for key in self.study.evaluated if (c := self.study.compound(key))]

    @property
    def zones(self) -> range:
        return range(1, len(self.study.unit.zones) + 1)

    def once(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """The same Value for every form that asks, so that a workbook holds it once."""
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def fill(
        self,
        form: Form,
        scope: Scope = _EVERYTHING,
        links: Links | None = None,
        rows: Sequence[Links] | None = None,
        *,
        row_labels: Sequence[str] = (),
        only: Collection[str] | None = None,
    ) -> Sheet:
        """Add a form. Inputs that are not linked are the user's to enter; links convert units.

        Asking again for the same form and scope returns the first sheet.
        """
        document = self.procedure.document
        sheet = Sheet(form, form.id_in(document), scope, document, row_labels=tuple(row_labels))
        if sheet.key not in self._sheets:
            entries = self.study.entries.get(sheet.key) or NO_ENTRIES
            self._sheets[sheet.key] = self._fill(sheet, entries, links, rows, only)
            self.result.sheets.append(sheet)
        return self._sheets[sheet.key]

    def withdraw(self, sheets: Sequence[Sheet]) -> None:
        """Take back sheets that were filled on trial, so that they can be filled again."""
        for sheet in sheets:
            self.result.sheets.remove(self._sheets.pop(sheet.key))

    def filled(self, form: Form, scope: Scope = _EVERYTHING) -> Sheet | None:
        return self._sheets.get(scope.sheet_key(form.id_in(self.procedure.document)))

    def calc(self, label: str, unit: str, text: str, **operands: Operand) -> Value:
        """A traced step between forms. Operands are used in the units that they have."""
        value = Value(EMPTY, unit, label, Origin.COMPUTED)
        value.formula = formula(text)
        given = (operands[name] for name in value.formula.names)
        value.operands = tuple(item if isinstance(item, Value) else tuple(item) for item in given)
        if problem := compute(value):
            self.say(*problem, about=label)
        return value

    def decide(self, label: str, text: str, **operands: Operand) -> bool | None:
        """A test on numbers that chooses which forms to fill; None while its inputs are lacking.

        A workbook cannot follow such a choice, so it warns when the test changes.
        """
        value = self.calc(label, "", text, **operands)
        self.result.decisions.append(value)
        return value.plain if isinstance(value.plain, bool) else None

    def say(
        self, level: Level, code: str, message: str, *, about: str = "", place: str = ""
    ) -> None:
        """A finding that belongs to no form. `about` tells its occurrences apart."""
        self.result.findings.append(Finding(level, code, message, about=about, place=place))

    def need(self, label: str, place: str = "") -> None:
        self.result.missing.append(Need(label, place))

    def close(self) -> Result:
        result = self.result
        self._gather_findings()
        needs = result.missing + [need for sheet in result.sheets for need in sheet.needs()]
        loose = [figure.value for figure in result.figures] + result.decisions
        if not needs:
            loose_ends = upstream(value for value in loose if value.plain is MISSING)
            needs = [Need(v.label, v.place) for v in loose_ends if v.plain is MISSING and v.place]
        result.missing = list({(need.label, need.place): need for need in needs}.values())
        unfinished = [f.label for f in result.figures if f.value.state in ("missing", "barred")]
        if (
            unfinished
            and not result.missing
            and not any(f.level in ("error", "stop") for f in result.findings)
        ):
            # No procedure should end here; if one does, its report must not be signed.
            self.say(
                "stop", "no-result", f"No value could be worked out for: {'; '.join(unfinished)}."
            )
        if result.obstacles:
            result.determinations = []
        return result

    def _gather_findings(self) -> None:
        for key in sorted(self.study.entries.keys() - self._sheets.keys()):
            if any(self.study.entries[key].lines) or any(self.study.entries[key].rows):
                message = "What was entered on this form is not used: the form is not part of the evaluation as it now stands."
                self.say("note", "unused-entries", message, about=key)
        findings = self.result.findings + [f for s in self.result.sheets for f in s.findings]
        unique: dict[tuple[str, str], Finding] = {}
        for finding in findings:
            unique.setdefault((finding.key, finding.message), finding)
        self.result.findings = list(unique.values())
        self._answer([finding for finding in findings if finding.level == "warning"])

    def _answer(self, warnings: Sequence[Finding]) -> None:
        numbers: dict[str, list[str]] = defaultdict(list)
        for finding in self.result.findings:
            numbers[finding.key] += finding.numbers
        for warning in warnings:
            key = warning.key
            warning.figures = " ".join(numbers[key])
            answer = self.study.answers.get(key, "").strip()
            if self.study.answered_figures.get(key, warning.figures) == warning.figures:
                warning.answer = answer
            else:
                warning.outdated_answer = answer
