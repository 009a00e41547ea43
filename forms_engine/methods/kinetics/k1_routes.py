"""The forms that give one compound's K1 and KL, by the source chosen for it."""

from dataclasses import replace

from forms_engine.core.formulas.gaps import BARRED, Gap, gravest
from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.common_lines import K1_UNIT
from forms_engine.methods.fbio.from_k1.single_zone_form import SINGLE_ZONE
from forms_engine.methods.kinetics.batch.data_forms import BATCH_PLAN
from forms_engine.methods.kinetics.batch.k1 import batch_k1
from forms_engine.methods.kinetics.continuous_k1_forms import (
    FULL_SCALE,
    METHOD_304B,
    WITH_AND_WITHOUT,
)
from forms_engine.methods.kinetics.k1_rules import refusal
from forms_engine.methods.kinetics.k1_source_forms import COLLECTION_SYSTEM, K1_SOURCE, ROUTES
from forms_engine.methods.mass_transfer.unit_kl_forms import UNIT_KL
from forms_engine.methods.mass_transfer.vented_unit_forms import VENT_MEASURED, VENTED
from forms_engine.methods.mass_transfer.zone_kl import henry_sheet
from forms_engine.methods.unit.compartments import Compartment, mean_of_events
from forms_engine.methods.unit.concentrations import concentration, samples_at
from forms_engine.methods.unit.inlets import flow_through
from measures.compounds import Compound

_QUESTIONS = ("route", "vent_measured", "kl_from", "reactor", "keq_from", "each_zone")


def choose_routes(book: Book, usual: str, compartments: list[Compartment]) -> list["K1Route"]:
    """`usual` is the source that the procedure offers; with none, each compound's is asked for."""
    if usual != "table-37":
        book.fill(COLLECTION_SYSTEM)
    routes = [K1Route(book, compound, usual, compartments) for compound in book.compounds]
    names: dict[str, list[str]] = {}
    for each in routes:
        if each.gap is None:
            names.setdefault(each.route, []).append(each.compound.name)
    if "batch" in names:
        book.fill(BATCH_PLAN)
    book.result.statements += [
        f"K1 of {'; '.join(compounds)}: {ROUTES[route]}." for route, compounds in names.items()
    ]
    return routes


class K1Route:
    """Asks for the compound's source of K1, and then fills Form 3 for any day and compartment."""

    def __init__(
        self, book: Book, compound: Compound, usual: str, compartments: list[Compartment]
    ) -> None:
        self.book, self.compound = book, compound
        self.source = self._ask(usual, compartments)
        self.route = str(self.source["route"].value)
        self.gap = self._obstacle()
        self._lasting: dict[int | None, tuple[Value | None, Value | None]] = {}
        if self.gap is None:
            self._lasting = {where.zone: self._tested_once(where) for where in compartments}

    def fractions(self, event: Event, where: Compartment) -> Sheet:
        k1, kl = self._constants(event, where)
        links = {
            "1": k1,
            "2": where.acting_biomass(event),
            "3": where.volume,
            "4": where.area,
            "5": kl,
            "6": flow_through(self.book, event, where.zone),
        }
        return self.book.fill(SINGLE_ZONE, Scope(event.date, self.compound, where.zone), links)

    @property
    def uses_kl_forms(self) -> bool:
        return self.gap is None and all(kl is None for _, kl in self._lasting.values())

    def _ask(self, usual: str, compartments: list[Compartment]) -> Sheet:
        book, record = self.book, self.book.record
        zones = [where.zone for where in compartments if where.zone] or book.zones
        days = [record.reading(e, z, "temperature") for e in book.study.events for z in zones]
        listed = self.compound.table_36_list == 1
        offered = usual and (listed or usual != "table-37")
        links = {
            "usual": constant(usual, label="The procedure's own source") if offered else absent(),
            "unit_temperature": book.once(
                "coldest",
                lambda: book.calc(
                    "Lowest water temperature", "°C", "min(days)", days=list(dict.fromkeys(days))
                ),
            ),
            "table_37": record.compound(self.compound, "table_37_k1") if listed else absent(),
        }
        asked = K1_SOURCE.line.keys() - ({"each_zone"} if len(compartments) == 1 else set())
        return book.fill(K1_SOURCE, Scope(compound=self.compound), links, only=asked)

    def _obstacle(self) -> Gap | None:
        """What stands in for K1 while a question is open, or when the rule refuses the source."""
        source = self.source
        if source["route"].known and (reason := refusal(self.book, self.compound, self.route)):
            source.say("stop", "source-not-allowed", reason, "route")
            return BARRED
        if source["reacts"].plain is True:
            return BARRED
        asked = (source[key] for key in _QUESTIONS if key in source.lines)
        return gravest(*(answer.plain for answer in asked if answer.state != "empty"))

    def _constants(self, event: Event, where: Compartment) -> tuple[Value, Value]:
        if self.gap is not None:
            return constant(self.gap, K1_UNIT), constant(self.gap, "m/s")
        k1, kl = self._lasting[where.zone]
        kl = kl or where.kl(event, self.compound)
        return k1 or self._full_scale(event, where, kl), kl

    def _tested_once(self, where: Compartment) -> tuple[Value | None, Value | None]:
        """K1 and KL where they hold for every event."""
        book, source = self.book, self.source
        separately = "each_zone" in source.lines and source["each_zone"].plain is True
        test = Scope(compound=self.compound, zone=where.zone if separately else None)
        match self.route:
            case "zero" | "table-37":
                return source["K1"], None
            case "304b":
                return book.fill(METHOD_304B, test, {"4": source["bench_temperature"]})["11"], None
            case "304a":
                return self._vented_bench(test)
            case "batch":
                return batch_k1(book, source, test, where), None
            case "with-without":
                sheet = self._with_and_without(where)
                return sheet["K1"], sheet["KL"]
        return None, None

    def _vented_bench(self, test: Scope) -> tuple[Value, Value | None]:
        book, source = self.book, self.source
        scope, links = replace(test, part="bench"), {"3": source["bench_temperature"]}
        if source["vent_measured"].plain is True:
            bench = book.fill(VENT_MEASURED, scope, links)
        else:
            henry = henry_sheet(book, replace(scope, zone=None), source["bench_temperature"])
            bench = book.fill(VENTED, scope, links | {"6": henry["7"]})
        if source["kl_from"].plain == "unit":
            return bench["15"], None
        note = "Method 304A: Appendix C, section III.A."
        ticks = {str(n): constant(n == 5, label="Type of unit", note=note) for n in range(1, 6)}
        own = {"air_KL": bench["16"], "from_model": constant(False, label="KL", note=note)}
        return bench["15"], book.fill(UNIT_KL, scope, ticks | own)["6"]

    def _with_and_without(self, where: Compartment) -> Sheet:
        book, compound, events = self.book, self.compound, self.book.study.events
        daily = {
            "biomass": (f"Biomass in {where.name}", [where.biomass(e) for e in events]),
            "flow": ("Wastewater flow", [book.record.event(e, "flow") for e in events]),
            "inlet": (
                f"{compound.name} entering {where.name}",
                [where.inlet(e, compound) for e in events],
            ),
            "exit": (
                f"{compound.name} leaving {where.name}",
                [where.exit(e, compound) for e in events],
            ),
        }
        links = {key: mean_of_events(book, label, days) for key, (label, days) in daily.items()}
        links |= {"volume": where.volume, "area": where.area}
        if where.zone and where.zone > 1:
            before = book.fill(WITH_AND_WITHOUT, Scope(compound=compound, zone=where.zone - 1))
            links["flow_without"] = before["flow_without"]
            links["inlet_without"] = before["exit_without"]
        return book.fill(WITH_AND_WITHOUT, Scope(compound=compound, zone=where.zone), links)

    def _full_scale(self, event: Event, where: Compartment, kl: Value) -> Value:
        book, compound = self.book, self.compound
        scope, flow = Scope(event.date, compound), book.record.event(event, "flow")
        links = {
            "1": where.biomass(event),
            "4": where.inlet(event, compound),
            "5": where.exit(event, compound),
        }
        if self.route == "inlet-outlet":
            links |= {"2": where.volume, "3": where.area, "6": kl, "7": flow}
            return book.fill(FULL_SCALE, scope, links)["13"]
        temperature = book.record.reading(event, 1, "temperature")
        vent_rate = book.record.reading(event, 1, "submerged_air")
        links |= {"2": vent_rate, "3": temperature, "7": where.area, "8": where.volume, "9": flow}
        if samples_at(event, "vent-1", compound):
            links["6"] = concentration(book, event, "vent-1", compound)
            return book.fill(VENT_MEASURED, scope, links)["15"]
        links["6"] = henry_sheet(book, replace(scope, zone=1), temperature)["7"]
        return book.fill(VENTED, scope, links)["15"]
