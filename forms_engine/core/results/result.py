"""What an evaluation comes to: sheets, figures, verdicts and findings."""

import datetime
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from forms_engine.core.formulas.gaps import EMPTY
from forms_engine.core.plots.plot import Plot
from forms_engine.core.sheets.findings import LEVELS, Finding, Need
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Determination
from forms_engine.core.values.value import Origin, Value, upstream
from measures.compounds import Compound
from measures.numbers import show, show_against
from measures.units import pretty

# Raise this with any change that can alter a computed value.
ENGINE_VERSION = "1.1"

VERDICT_WORDS = {
    "met": "Met",
    "not-met": "Not met",
    "within-range": "Short of the limit, but within the approved fbio range",
    "inconclusive": "Not shown by this procedure",
    "undetermined": "Not determined yet",
}
_GRAVEST_FIRST = ("not-met", "within-range", "inconclusive", "undetermined", "met")


@dataclass(frozen=True, slots=True)
class Fate:
    """Where a compound's mass goes, on one day or, with no event, over the whole evaluation."""

    compound: Compound
    event: datetime.date | None
    fbio: Value
    fe: Value
    fr: Value
    load: Value | None = None  # g/s entering the unit
    kl: tuple[Value, ...] = ()  # by zone
    concentrations: tuple[Value, ...] = ()  # by zone


@dataclass(frozen=True, slots=True)
class Figure:
    """One of the few values that the evaluation opens on."""

    label: str
    value: Value
    in_us_units: Value | None = None


@dataclass(frozen=True, slots=True)
class Verdict:
    """A comparison with a lower limit. `met` is a yes-no value, so that workbooks can follow it."""

    state: Literal["met", "not-met", "within-range", "inconclusive", "undetermined"]
    title: str
    citation: str
    measure: Value
    limit: Value
    margin: Value
    met: Value
    explanation: str = ""
    required_fbio: Value | None = None  # the fbio at which the limit is just met
    in_us_units: "Verdict | None" = None

    @property
    def words(self) -> str:
        return VERDICT_WORDS[self.state]

    @property
    def measure_shown(self) -> str:
        if self.measure.number is None:
            return ""
        number = show(self.measure.number, against=self.limit.number)
        return f"{number} {pretty(self.measure.unit)}".strip()


def _departs(value: Value) -> bool:
    """Whether a user's entry stands in place of a default or of a solved value."""
    line, default = value.line, value.default
    if value.origin is not Origin.ENTERED or not value.known or line is None:
        return False
    if line.any_is_default or line.kind in ("text", "file"):
        return False
    if default is not None:
        # A question whose default formula comes to nothing has simply been answered.
        return default.plain != value.plain and (default.known or line.kind == "number")
    return bool(value.replaced or line.solve or line.instead_of)


@dataclass(eq=False)
class Result:
    procedure: str
    title: str
    document: str
    sheets: list[Sheet] = field(default_factory=list)
    fates: list[Fate] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    statements: list[str] = field(default_factory=list)  # for the first page
    plots: list[Plot] = field(default_factory=list)  # beyond those of the sheets
    findings: list[Finding] = field(default_factory=list)
    missing: list[Need] = field(default_factory=list)
    decisions: list[Value] = field(default_factory=list)  # yes-no values that chose the sheets
    determinations: list[Determination] = field(default_factory=list)  # for the unit, once signed
    proposed_zones: tuple[float, ...] = ()  # each zone's share of the unit, in flow order
    proposed_backmix: float | None = None
    overall_fbio: Value | None = None  # mass-weighted, where there are several compounds
    recorded_choices: list[Value] = field(default_factory=list)  # each `replaced` a default
    units: str = "SI"  # which a reader sees first. Nothing stored or verified depends on it

    def in_units(self, units: str) -> "Result":
        """For a facility's `preferred_units`."""
        shown = copy(self)
        shown.units = units
        return shown

    @property
    def shown_verdicts(self) -> list[Verdict]:
        return [(v.in_us_units or v) if self.units == "US" else v for v in self.verdicts]

    @property
    def gravest_state(self) -> str:
        """Of the verdicts; nothing when there are none."""
        return min((v.state for v in self.verdicts), key=_GRAVEST_FIRST.index, default="")

    @property
    def shown_figures(self) -> list[Figure]:
        us = self.units == "US"
        return [Figure(f.label, f.in_us_units) if us and f.in_us_units else f for f in self.figures]

    def sheet(self, key: str) -> Sheet | None:
        return next((sheet for sheet in self.sheets if sheet.key == key), None)

    def fate(self, compound: str, event: datetime.date | None = None) -> Fate | None:
        return next((f for f in self.fates if (f.compound.key, f.event) == (compound, event)), None)

    @property
    def fbio(self) -> Value | None:
        """The one fbio that stands for the evaluation, if it has one."""
        overall = [fate.fbio for fate in self.fates if fate.event is None]
        return self.overall_fbio or (overall[0] if len(overall) == 1 else None)

    def shown(self, value: Value, number: float | None = None) -> str:
        """A headline value, or another number for it, never rounded across a limit on it."""
        limits = [v.limit for v in self.verdicts if v.measure.root() is value.root()]
        if self.fbio is not None and value.root() is self.fbio.root():
            limits += [v.required_fbio for v in self.verdicts if v.required_fbio]
        if value.number is None or (number is None and not limits):
            return value.shown()
        number = value.number if number is None else number
        return show_against(number, (limit.number for limit in limits))

    @cached_property
    def values(self) -> list[Value]:
        """Every value of the evaluation, each after those that it depends on."""
        ends = [value for sheet in self.sheets for value in sheet.values()]
        ends += [figure.value for figure in self.figures] + self.decisions
        for fate in self.fates:
            ends += [fate.fbio, fate.fe, fate.fr, *fate.kl, *fate.concentrations]
        for verdict in self.verdicts:
            ends += [verdict.measure, verdict.limit, verdict.margin, verdict.met]
            ends += [verdict.required_fbio] if verdict.required_fbio else []
        ends += [value.replaced for value in ends if value.replaced is not None]
        return upstream(ends + ([self.overall_fbio] if self.overall_fbio else []))

    def value(self, key: str) -> Value | None:
        sheet_key, on_sheet, _ = key.partition(":")
        if on_sheet:
            sheet = self.sheet(sheet_key)
            candidates = sheet.values() if sheet else []
        else:
            candidates = [value for value in self.values if value.sheet is None]
        return next((value for value in candidates if value.key == key), None)

    @cached_property
    def _on_typed_sheets(self) -> list[Value]:
        typed = (sheet for sheet in self.sheets if sheet.entries.lines or sheet.entries.rows)
        return [v for sheet in typed for v in sheet.values() if v.plain is not EMPTY]

    @cached_property
    def overrides(self) -> list[Value]:
        return [value for value in self._on_typed_sheets if value.origin is Origin.OVERRIDDEN]

    @cached_property
    def changed_defaults(self) -> list[Value]:
        return [v for v in self._on_typed_sheets if _departs(v)] + self.recorded_choices

    @cached_property
    def left_out(self) -> list[Value]:
        """The reasons given for leaving points out of fits."""
        fits = (s for s in self.sheets if "left_out" in s.form.column or "left_out" in s.form.line)
        values = (value for sheet in fits for value in sheet.values())
        return [v for v in values if v.line and v.line.key == "left_out" and v.known]

    @cached_property
    def non_detects(self) -> list[Value]:
        return [value for value in self.values if value.role == "non-detect"]

    def grouped_findings(self) -> list[list[Finding]]:
        """Findings of one kind with one answer together, the gravest first."""
        groups: dict[tuple[int, str, str, str], list[Finding]] = {}
        for finding in self.findings:
            level = LEVELS.index(finding.level)
            kind = (level, finding.code, finding.answer, finding.outdated_answer)
            groups.setdefault(kind, []).append(finding)
        return [groups[kind] for kind in sorted(groups, key=lambda kind: kind[0])]

    @property
    def obstacles(self) -> list[str]:
        """Why the evaluation cannot be signed; empty when it can."""
        open_levels = [f.level for f in self.findings if not (f.answer or f.outdated_answer)]
        outdated = sum(bool(finding.outdated_answer) for finding in self.findings)
        counts = (
            (open_levels.count("error"), "input is refused", "inputs are refused"),
            (open_levels.count("stop"), "stop bars the procedure", "stops bar the procedure"),
            (len(self.missing), "input is missing", "inputs are missing"),
            (open_levels.count("warning"), "warning has no answer", "warnings have no answer"),
            (outdated, "answer needs confirming", "answers need confirming"),
        )
        return [f"{n} {one if n == 1 else many}" for n, one, many in counts if n]
