"""A what-if in words and rows, for its page."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from django.utils.safestring import SafeString, mark_safe

from compliance.trend import TAGS
from facilities import places
from facilities.models import TreatmentUnit
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result import Result
from forms_engine.core.values.value import Value
from forms_engine.methods.appendix_e.load_range import REACH, Load, LoadRange
from forms_engine.methods.appendix_e.what_if import WhatIf
from measures.numbers import show
from measures.units import convert, pretty

_US_UNITS = {"g/s": "lb/day", "kg/Mg": "lb/ton", "Mg/day": "ton/day"}
_SI_UNITS = {"g/s": "kg/day"}


@dataclass(frozen=True)
class Row:
    label: str
    unit: str
    cells: list[str]  # on the day, and predicted
    tags: tuple[str, ...] = ()


@dataclass(frozen=True)
class LoadAnswer:
    label: str
    figure: str
    words: str


class Prediction:
    def __init__(self, outcome: WhatIf, unit: TreatmentUnit) -> None:
        self.outcome, self.unit = outcome, unit
        self.units = _US_UNITS if unit.facility.preferred_units == "US" else _SI_UNITS
        self.results = [outcome.today, outcome.predicted] if outcome.predicted else []

    @property
    def inlet_today(self) -> str:
        return next((_inlet(result).shown_with_unit() for result in self.results), "")

    def rows(self) -> list[Row]:
        results = self.results
        fates = [result.fates[0] for result in results]
        overall = [result.fates[-1].fbio for result in results]
        rows = [Row("fbio", "", [r.shown(fbio) for r, fbio in zip(results, overall, strict=True)])]
        for pair in zip(*(result.verdicts for result in results), strict=True):
            limit = pair[0].limit
            title = (
                f"{pair[0].title}, against {self._shown(limit)}" if limit.known else pair[0].title
            )
            unit = self._unit(limit.unit)
            rows += [
                Row(title, unit, [self._shown(v.measure, v.limit) for v in pair]),
                Row(
                    "Margin",
                    "points" if unit == "%" else unit,
                    [self._shown(v.margin, digits=3) for v in pair],
                ),
                Row(
                    "Limit", "", [v.words for v in pair], tuple(TAGS.get(v.state, "") for v in pair)
                ),
            ]
        rows += [
            Row(
                "Methanol load",
                self._unit("g/s"),
                [self._shown(f.load) if f.load else "" for f in fates],
            ),
            Row("Fraction emitted to the air", "", [fate.fe.shown() for fate in fates]),
        ]
        for zone, both in enumerate(zip(*(fate.concentrations for fate in fates), strict=True), 1):
            last = " and outlet" * (zone == len(fates[0].concentrations))
            rows.append(Row(f"Methanol, zone {zone}{last}", "mg/L", [self._shown(c) for c in both]))
        return rows

    def _unit(self, unit: str) -> str:
        return pretty(self.units.get(unit, unit))

    def _shown(self, value: Value, limit: Value | None = None, digits: int = 4) -> str:
        if value.number is None:
            return ""
        unit = self.units.get(value.unit, value.unit)
        against = limit.plain_in(unit) if limit and limit.known else None
        return show(value.plain_in(unit), digits, against=against)

    def plot(self) -> SafeString:
        def along(result: Result) -> tuple[tuple[float, float], ...]:
            found = enumerate((_inlet(result), *result.fates[0].concentrations))
            return tuple((zone, c.number) for zone, c in found if c.number is not None)

        today, predicted = self.results
        zones = range(1, len(today.fates[0].concentrations) + 1)
        plot = Plot(
            "Methanol along the unit",
            "In flow order",
            "Concentration (mg/L)",
            (
                Series("What if", along(predicted), "joined"),
                Series("On the day", along(today), "guide"),
            ),
            x_ticks=((0, "Inlet"), *((zone, f"Zone {zone}") for zone in zones)),
        )
        return mark_safe(plot_svg(plot))

    def loads(self) -> list[LoadAnswer]:
        fixed, in_step = self.outcome.same_production, self.outcome.production_in_step
        if fixed is None:
            return []
        if in_step is None:
            return [self._highest("Highest load that meets the limit", fixed, with_pulp=False)]
        answers = [
            self._highest(
                "Highest load, if pulp production changes with it", in_step, with_pulp=True
            )
        ]
        if not fixed.met_anywhere or fixed.highest:
            answers.append(self._highest("Highest load at this production", fixed, with_pulp=False))
        if fixed.lowest:
            words = f"{self._conditions(fixed.lowest, ROUND_CEILING, False)} The limit is on mass removed per ton of pulp, so at the same production it is too little load that misses it."
            if fixed.highest is None:
                words += " More load only adds to the mass removed, while the outlet concentration rises."
            answers.append(
                LoadAnswer(
                    "Lowest load at this production",
                    self._amount(fixed.lowest.mass_flow, "g/s", ROUND_CEILING),
                    words,
                )
            )
        return answers

    def _highest(self, label: str, found: LoadRange, *, with_pulp: bool) -> LoadAnswer:
        if not found.met_anywhere:
            words = f"No load from a thousandth to {REACH:,} times this one meets the limit under these conditions."
            if with_pulp:
                words += " There may be too little methanol for each ton of pulp."
            return LoadAnswer(label, "None", words)
        if found.highest is None:
            return LoadAnswer(
                label,
                "Not reached",
                f"The model still meets the limit at {REACH:,} times this load.",
            )
        figure = self._amount(found.highest.mass_flow, "g/s", ROUND_FLOOR)
        return LoadAnswer(label, figure, self._conditions(found.highest, ROUND_FLOOR, with_pulp))

    def _conditions(self, load: Load, rounding: str, with_pulp: bool) -> str:
        pulp = (
            f" and {self._amount(load.production, 'Mg/day', rounding)} of pulp" if with_pulp else ""
        )
        return f"That is {self._amount(load.inlet, 'mg/L', rounding)} at this flow{pulp}, where fbio is {show(load.fbio, 3)}."

    def _amount(self, number: float, unit: str, rounding: str) -> str:
        """To three digits, rounded to the side on which the limit is met."""
        converted = convert(number, unit, self.units.get(unit, unit))
        rounded = Context(prec=3, rounding=rounding).create_decimal_from_float(converted)
        return f"{show(float(rounded), 3)} {self._unit(unit)}"

    def obstacles(self) -> list[tuple[str, str]]:
        """What keeps a number from being worked out, with a link where the record can be mended."""
        result = self.outcome.predicted or self.outcome.today
        found = [(f.message, f.place) for f in result.findings if f.level in ("error", "stop")]
        found += [(f"Missing: {need.label}", need.place) for need in result.missing if need.place]
        if not found and not self.results:
            found = [("The day's KL comes from another model, which cannot be run again here.", "")]
        return [
            (words, place and places.url_for(self.unit, place))
            for words, place in dict.fromkeys(found)
        ]

    def outside_test(self) -> list[str]:
        """The conditions in which the characterization was not confirmed."""
        findings = self.results[-1].findings
        return [
            f.value.label.removesuffix(" on the day").lower()
            + (f" in zone {f.sheet.scope.zone}" if f.sheet.scope.zone else "")
            for f in findings
            if f.code.endswith("-outside-test") and f.value and f.sheet
        ]

    def cautions(self) -> list[str]:
        today, predicted = self.results
        found = [f for f in today.findings if f.code == "outlet-not-detected"] + predicted.findings
        warnings = (
            f for f in found if f.level == "warning" and not f.code.endswith("-outside-test")
        )
        return list(dict.fromkeys(f"{f.where}: {f.message}" for f in warnings))


def _inlet(result: Result) -> Value:
    """Line 6 of Form 1, which the fate's fbio is a line of."""
    sheet = result.fates[0].fbio.sheet
    assert sheet is not None
    return sheet["6"]
