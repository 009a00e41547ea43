"""The chain of forms that gives the KL of one zone, for one compound on one day."""

from dataclasses import dataclass

from forms_engine.core.formulas.gaps import BARRED
from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.mass_transfer.aerated_form import AERATED, TABLE_HORSEPOWER
from forms_engine.methods.mass_transfer.defaults_form import MASS_TRANSFER_SETTINGS
from forms_engine.methods.mass_transfer.henry_form import HENRY
from forms_engine.methods.mass_transfer.quiescent_form import QUIESCENT
from forms_engine.methods.mass_transfer.submerged_air_form import SUBMERGED_AIR
from forms_engine.methods.mass_transfer.unit_kl_forms import UNIT_KL, UNIT_KL_APPENDIX_E
from forms_engine.methods.mass_transfer.vented_unit_forms import (
    VENT_MEASURED,
    VENT_MEASURED_KL_LINES,
    VENTED,
    VENTED_KL_LINES,
)
from forms_engine.methods.mass_transfer.wind import wind_at_10_m
from forms_engine.methods.unit.concentrations import concentration, samples_at
from measures.compounds import Compound

AERATOR_FIELDS = {"J": "oxygen_rating", "d": "impeller_diameter", "w": "impeller_speed"}


@dataclass(frozen=True, slots=True)
class ZoneKL:
    """In m/s. A part that the zone does not have is empty."""

    total: Value
    surface: Value
    air: Value


def zone_kl(book: Book, event: Event, compound: Compound, zone: int) -> ZoneKL:
    return _Chain(book, event, compound, zone).fill()


def all_zones_kl(book: Book, event: Event, compound: Compound) -> list[Value]:
    return [zone_kl(book, event, compound, zone).total for zone in book.zones]


def henry_sheet(book: Book, scope: Scope, temperature: Value | None) -> Sheet:
    """Without a temperature, the user enters one on the form."""
    compound = scope.compound
    assert compound is not None
    links = {
        "1": book.record.compound(compound, "henry_25c"),
        "adjustment": _settings(book)["adjustment"],
    }
    if temperature is not None:
        links["2"] = temperature
    if compound.henry_100c is not None:
        links["H100"] = book.record.compound(compound, "henry_100c")
    return book.fill(HENRY, scope, links)


def _settings(book: Book) -> Sheet:
    return book.filled(MASS_TRANSFER_SETTINGS) or book.fill(MASS_TRANSFER_SETTINGS)


class _Chain:
    def __init__(self, book: Book, event: Event, compound: Compound, zone: int) -> None:
        self.book, self.record, self.event, self.compound = book, book.record, event, compound
        self.number, self.zone = zone, book.study.unit.zones[zone - 1]
        self.scope = Scope(event.date, compound, zone)
        self.settings = _settings(book)
        self.temperature = self.record.reading(event, zone, "temperature")
        self.area = self.record.zone(zone, "area")
        self.from_model = self.settings["source"].plain == "model"

    def fill(self) -> ZoneKL:
        book = self.book
        if book.procedure.document == "tm":
            return self._without_unit_form()
        appendix_e = book.procedure.document == "e"
        form = UNIT_KL_APPENDIX_E if appendix_e else UNIT_KL
        surface, air, total = ("5", "6", "7") if appendix_e else ("surface_KL", "air_KL", "6")
        sheet = book.filled(form, self.scope)
        if sheet is None:
            henry = henry_sheet(book, self.scope, self.temperature)
            agitated = self._is_agitated()
            links = {
                "henry": henry["3"],
                **self._ticks(agitated, 4 if appendix_e else 5),
                **self._model(),
            }
            if not self.from_model:
                links[surface] = self._surface(henry, agitated)
            if self.settings["model_includes_air"].plain is not True:
                links[air] = self._air(henry)
            sheet = book.fill(form, self.scope, links)
        return ZoneKL(sheet[total], sheet["model_KL" if self.from_model else surface], sheet[air])

    def _without_unit_form(self) -> ZoneKL:
        """The thoroughly mixed document adds the two parts on its stripping-time form."""
        if self.from_model:
            links = {**self._ticks(self._is_agitated(), 5), **self._model()}
            if self.settings["model_includes_air"].plain is not True:
                links["air_KL"] = self._air(henry_sheet(self.book, self.scope, self.temperature))
            sheet = self.book.fill(UNIT_KL, self.scope, links)
            return ZoneKL(sheet["6"], sheet["model_KL"], sheet["air_KL"])
        henry = henry_sheet(self.book, self.scope, self.temperature)
        surface, air = self._surface(henry, self._is_agitated()), self._air(henry)
        total = self.book.calc(
            f"KL ({self.scope.label})", "m/s", "total(surface, air)", surface=surface, air=air
        )
        return ZoneKL(total, surface, air)

    def _is_miscounted(self) -> bool:
        running = self.event.reading(self.number).aerators_running
        return running is not None and not 0 <= running <= self.zone.aerators

    def _is_agitated(self) -> bool:
        installed, running = self.zone.aerators, self.event.reading(self.number).aerators_running
        if self._is_miscounted():
            count = self.record.reading(self.event, self.number, "aerators_running")
            message = f"{running} aerators cannot be running: the zone has {installed}."
            self.book.say(
                "error", "aerators-running", message, about=count.label, place=count.place
            )
        if self.zone.covered or not installed:
            return False
        count = self.record.reading(self.event, self.number, "aerators_running")
        label = f"Aerators are running, zone {self.number}, {self.event.date}"
        return self.book.decide(label, "running > 0", running=count) is not False

    def _ticks(self, agitated: bool, types: int) -> dict[str, Value]:
        if self.zone.covered:
            ticked = 5
        elif self.zone.has_submerged_air:
            ticked = 3 if agitated else 4
        else:
            ticked = 2 if agitated else 1
        if ticked > types:
            message = (
                "Appendix E has no form for a covered zone. Use the zone concentrations procedure."
            )
            self.book.say(
                "stop",
                "covered-zone",
                message,
                about=f"Zone {self.number}",
                place=f"zone/{self.number}/covered",
            )
        note = (
            "Follows from the zone's cover, its submerged air, and the aerators running that day."
        )
        return {
            str(n): constant(n == ticked, label="Type of unit", note=note)
            for n in range(1, types + 1)
        }

    def _model(self) -> dict[str, Value]:
        settings = self.settings
        links = {
            "from_model": constant(
                self.from_model,
                label="KL comes from another model",
                note="Chosen in the mass transfer settings.",
            )
        }
        if self.from_model:
            links |= {
                "model": settings["model_name"],
                "model_includes_air": settings["model_includes_air"],
            }
        return links

    def _surface(self, henry: Sheet, agitated: bool) -> Value:
        if self.zone.covered:
            return absent("A covered zone has no surface KL", "m/s")
        quiescent = self._quiescent(henry)
        if self._is_miscounted():
            return constant(BARRED, "m/s", "KL of the surface")
        return self._aerated(henry, quiescent)["KL"] if agitated else quiescent["30"]

    def _quiescent(self, henry: Sheet) -> Sheet:
        record, settings = self.record, self.settings
        links = {
            "1": record.facility("name"),
            "2": record.compound(self.compound, "name"),
            "4": record.zone(self.number, "depth"),
            "5": wind_at_10_m(self.book, self.event),
            "6": record.compound(self.compound, "dw"),
            "7": settings["Dether"],
            "8": settings["mu_G"],
            "9": settings["rho_a"],
            "10": record.compound(self.compound, "da"),
            "11": self.area,
            "12": henry["8"],
            "13": settings["R"],
            "14": settings["mu_L"],
            "15": settings["rho_L"],
            "16": self.temperature,
        }
        if self.zone.fetch is not None:
            links["3"] = record.zone(self.number, "fetch")
        return self.book.fill(QUIESCENT, self.scope, links)

    def _aerated(self, henry: Sheet, quiescent: Sheet) -> Sheet:
        book, record, label = self.book, self.record, self.scope.label
        running = record.reading(self.event, self.number, "aerators_running")
        power = record.zone(self.number, "aerator_power")
        links = {
            key: self.settings[key]
            for key in ("Ot", "MWL", "rhoL", "Do", "rho_a", "gc", "MWa", "R")
        }
        for key, field in AERATOR_FIELDS.items():
            own = getattr(self.zone, field) is not None
            links[key] = record.zone(self.number, field) if own else self.settings[key]
        links |= {
            "POWR": book.calc(
                f"Total aerator power ({label})",
                "hp",
                "running * each",
                running=running,
                each=power,
            ),
            "N": running,
            "T": self.temperature,
            "A": self.area,
            "Dw": record.compound(self.compound, "dw"),
            "Da": record.compound(self.compound, "da"),
            "H": henry["8"],
            "Kq": quiescent["29"],
        }
        off_table = (
            power.number is not None
            and not TABLE_HORSEPOWER[0] <= power.number <= TABLE_HORSEPOWER[-1]
        )
        if self.zone.turbulent_area is not None or off_table:
            each = record.zone(self.number, "turbulent_area")
            links["At"] = book.calc(
                f"Turbulent area ({label})", "ft2", "running * each", running=running, each=each
            )
        return book.fill(AERATED, self.scope, links)

    def _air(self, henry: Sheet) -> Value:
        book, scope = self.book, Scope(self.event.date, self.compound, self.number, "air")
        if not (self.zone.covered or self.zone.has_submerged_air):
            return absent("The zone has no submerged air", "m/s")
        rate = self.record.reading(self.event, self.number, "submerged_air")
        vent = f"vent-{self.number}"
        if self.zone.covered and samples_at(self.event, vent, self.compound):
            liquid = f"zone-{self.number}"
            if self.number == len(book.zones) and not samples_at(self.event, liquid, self.compound):
                liquid = "outlet"
            links = {
                "2": rate,
                "5": concentration(book, self.event, liquid, self.compound),
                "6": concentration(book, self.event, vent, self.compound),
                "7": self.area,
            }
            return book.fill(VENT_MEASURED, scope, links, only=VENT_MEASURED_KL_LINES)["16"]
        if book.procedure.document in ("tm", "e"):
            links = {"1": rate, "2": self.temperature, "3": henry["7"], "4": self.area}
            return book.fill(SUBMERGED_AIR, self.scope, links)["6"]
        links = {"2": rate, "6": henry["7"], "7": self.area}
        return book.fill(VENTED, scope, links, only=VENTED_KL_LINES)["16"]
