"""Fills Appendix E's Forms 2 and 3 for one day."""

from collections.abc import Sequence
from dataclasses import dataclass

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Level
from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event, Facility, Sample, TreatmentUnit
from forms_engine.core.values.value import Value, constant
from forms_engine.methods.appendix_e.balance_forms import MONOD_CONSTANTS, ZONE_ESTIMATES
from forms_engine.methods.mass_transfer.zone_kl import all_zones_kl
from forms_engine.methods.recovery.procedure import corrected
from forms_engine.methods.unit.concentrations import (
    concentration,
    recycle_concentration,
    samples_at,
)
from forms_engine.methods.unit.geometry import zone_volume
from forms_engine.methods.unit.inlets import why_fed_along
from measures.compounds import METHANOL, Compound


def barred(facility: Facility, unit: TreatmentUnit) -> str:
    if facility.limit.is_subpart_g:
        return "Appendix E is for kraft pulp mills under subpart S, and this facility has elected subpart G."
    if len(unit.zones) == 1:
        return "Appendix E is for a unit of several zones, and this one has a single zone."
    return why_fed_along(unit, "Appendix E's Form 2")


def methanol_of(book: Book) -> Compound | None:
    if METHANOL not in book.study.evaluated:
        book.need(
            "Methanol as the compound to evaluate: Appendix E covers no other",
            "evaluation/compounds",
        )
        return None
    if len(book.study.evaluated) > 1:
        message = (
            "Appendix E covers methanol alone, so the other chosen compounds are not evaluated."
        )
        book.say("note", "methanol-only", message)
    return book.study.compound(METHANOL)


def recorded_backmix(book: Book) -> list[Value]:
    first = book.study.unit.zones[0].backmix
    nothing = constant(0, label="Backmix ratio, zone 1", note="No zone lies before the first.")
    return [
        nothing if zone == 1 and first is None else book.record.zone(zone, "backmix")
        for zone in book.zones
    ]


@dataclass(frozen=True)
class Day:
    book: Book
    event: Event
    methanol: Compound

    @property
    def scope(self) -> Scope:
        return Scope(self.event.date, self.methanol)

    def at(self, location: str) -> Value:
        return concentration(self.book, self.event, location, self.methanol)

    def measured_zones(self) -> list[Value]:
        return [self.at(f"zone-{zone}") for zone in self.book.zones]

    def total_flow(self) -> Value:
        book, event = self.book, self.event
        flow, recycle = (book.record.event(event, name) for name in ("flow", "recycle_flow"))
        if recycle.state == "empty":
            return flow
        label = f"Total flow, {event.date}"
        return book.once(
            label, lambda: book.calc(label, "m3/s", "flow + recycle", flow=flow, recycle=recycle)
        )

    def blended_inlet(self) -> Value:
        book, event = self.book, self.event
        returned = recycle_concentration(book, event, self.methanol)
        if returned.state == "empty":
            return self.at("inlet")
        label = f"Flow-weighted inlet concentration, {event.date}"
        return book.once(
            label,
            lambda: book.calc(
                label,
                "mg/L",
                "(flow * inlet + recycle * returned) / (flow + recycle)",
                flow=book.record.event(event, "flow"),
                inlet=self.at("inlet"),
                recycle=book.record.event(event, "recycle_flow"),
                returned=returned,
            ),
        )

    def _zone_rows(self, columns: str, backmix: Sequence[Value]) -> list[dict[str, Value]]:
        """`columns` has the form's letters for temperature, biomass, volume, KL, area and backmix."""
        book, record = self.book, self.book.record
        kl = all_zones_kl(book, self.event, self.methanol)
        facts = (
            (
                record.reading(self.event, zone, "temperature"),
                record.reading(self.event, zone, "biomass"),
                zone_volume(book, zone),
                kl[zone - 1],
                record.zone(zone, "area"),
                backmix[zone - 1],
            )
            for zone in book.zones
        )
        return [dict(zip(columns, row, strict=True)) for row in facts]

    def monod_constants(self, backmix: Sequence[Value]) -> Sheet:
        rows = self._zone_rows("JLIFGB", backmix)
        for row, measured in zip(rows, self.measured_zones(), strict=True):
            row["A"] = measured
        links = {"1": self.total_flow(), "2": self.blended_inlet()}
        if limit := self._detection_limit():
            links["MDL"] = limit
        return self.book.fill(MONOD_CONSTANTS, self.scope, links, rows)

    def _detection_limit(self) -> Value | None:
        """Of the first zone that reaches its own, since dilution gives each sample another."""
        limit = None
        for zone, measured in enumerate(self.measured_zones(), 1):
            samples = samples_at(self.event, f"zone-{zone}", self.methanol)
            if samples and not any(sample.detected for sample in samples):
                return measured
            stated = [sample for sample in samples if sample.mdl is not None]
            if stated:
                limit = self._limit_of(stated[0], zone)
                if limit.number and measured.number and measured.number <= limit.number:
                    break
        return limit

    def _limit_of(self, sample: Sample, zone: int) -> Value:
        date = self.event.date
        label = f"Method detection limit, {self.methanol.name}, zone {zone}, {date}"
        place = f"event/{date}/sample/{sample.location}/{sample.compound}"
        stated = self.book.record.fact(sample.mdl, "mg/L", label, place, sample.source)
        return corrected(self.book, sample, self.methanol, stated)

    def zone_estimates(self, ks: Value, backmix: Sequence[Value]) -> Sheet:
        return self.balance(ZONE_ESTIMATES, {"3": self.at("outlet"), "4": ks}, backmix)

    def balance(self, form: Form, links: dict[str, Value], backmix: Sequence[Value]) -> Sheet:
        """Form 2, or a variant of it that solves for another line."""
        rows = self._zone_rows("BDEGHK", backmix)
        links = {"1": self.total_flow(), "2": self.blended_inlet(), **links}
        sheet = self.book.fill(form, self.scope, links, rows)
        for estimate in sheet.column("A"):
            estimate.estimated = True
        return sheet

    def warn_of_non_detect_outlet(self, level: Level = "warning") -> None:
        if any(not sample.detected for sample in samples_at(self.event, "outlet", self.methanol)):
            message = (
                "Methanol was not detected at the outlet, so Form 2 works back from the minimum measurement level (63.457(c)(5)). "
                "The true concentrations are lower than the estimates, and K1 and fbio are understated. "
                "Confirm that the level is the right one; a method with a lower limit would give a closer estimate."
            )
            date = self.event.date
            place = f"event/{date}/sample/outlet/{METHANOL}"
            self.book.say(
                level, "outlet-not-detected", message, about=f"Outlet, {date}", place=place
            )
