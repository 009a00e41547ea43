"""What Form 3 treats as thoroughly mixed: the whole unit, or one of its zones."""

from dataclasses import dataclass

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value
from forms_engine.methods.mass_transfer.zone_kl import all_zones_kl, zone_kl
from forms_engine.methods.unit.concentrations import concentration, samples_at
from forms_engine.methods.unit.geometry import area_weighted, unit_area, unit_volume, zone_volume
from measures.compounds import Compound


@dataclass(frozen=True, slots=True)
class Compartment:
    book: Book
    zone: int | None = None

    @property
    def name(self) -> str:
        return f"zone {self.zone}" if self.zone else "the unit"

    @property
    def volume(self) -> Value:
        return zone_volume(self.book, self.zone) if self.zone else unit_volume(self.book)

    @property
    def area(self) -> Value:
        return self.book.record.zone(self.zone, "area") if self.zone else unit_area(self.book)

    def biomass(self, event: Event) -> Value:
        book = self.book
        zones = [self.zone] if self.zone else book.zones
        readings = [book.record.reading(event, zone, "biomass") for zone in zones]
        if len(set(readings)) == 1:
            return readings[0]
        return book.once(
            ("biomass", event.date),
            lambda: book.calc(
                f"Volume-weighted biomass, {event.date}",
                "g/L",
                "sumproduct(volumes, biomass) / total(volumes)",
                volumes=[zone_volume(book, zone) for zone in zones],
                biomass=readings,
            ),
        )

    def acting_biomass(self, event: Event) -> Value:
        """That which Form 3 multiplies K1 by."""
        return self.biomass(event)

    def kl(self, event: Event, compound: Compound) -> Value:
        book = self.book
        if self.zone:
            return zone_kl(book, event, compound, self.zone).total
        label = f"Area-weighted KL, {compound.name}, {event.date}"
        by_zone = all_zones_kl(book, event, compound)
        return book.once(
            ("KL", event.date, compound.key), lambda: area_weighted(book, label, by_zone)
        )

    def inlet(self, event: Event, compound: Compound) -> Value:
        if self.zone and self.zone > 1:
            return Compartment(self.book, self.zone - 1).exit(event, compound)
        return concentration(self.book, event, "inlet", compound)

    def exit(self, event: Event, compound: Compound) -> Value:
        return concentration(self.book, event, self._exit_location(event, compound), compound)

    def is_sampled(self, event: Event, compound: Compound) -> bool:
        return bool(samples_at(event, self._exit_location(event, compound), compound))

    def _exit_location(self, event: Event, compound: Compound) -> str:
        own = f"zone-{self.zone}"
        is_last = self.zone == len(self.book.zones)
        if self.zone is None or (is_last and not samples_at(event, own, compound)):
            return "outlet"
        return own


def mean_of_events(book: Book, label: str, days: list[Value]) -> Value:
    if len(days) == 1:
        return days[0]
    return book.calc(f"{label}: mean of the events", days[0].unit, "mean(days)", days=days)
