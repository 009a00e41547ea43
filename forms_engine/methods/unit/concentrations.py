"""From laboratory results to the one concentration that a form takes."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from forms_engine.core.results.book import Book
from forms_engine.core.results.record import location_name
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event, Sample, TreatmentUnit, inlet_location
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.recovery.procedure import corrected
from forms_engine.methods.unit.inlet_forms import INLET_LOADS
from forms_engine.methods.unit.inlets import inlets_of, summed
from forms_engine.methods.unit.zone_estimate_form import ZONE_ESTIMATE
from measures.compounds import Compound
from measures.numbers import settle, show

_MOST_UNDETECTED = 1  # percent of the inlets' load, beyond which a non-detect needs an answer


def samples_at(event: Event, location: str, compound: Compound) -> list[Sample]:
    return event.samples_at(location, compound.key)


def inlet_samples(event: Event, compound: Compound) -> list[Sample]:
    """Of all the inlets."""
    return [
        s for s in event.samples if s.compound == compound.key and s.location.startswith("inlet")
    ]


def concentration(book: Book, event: Event, location: str, compound: Compound) -> Value:
    """mg/L. At `inlet` it is that of all the inlets together, so that no method can overlook one."""
    if location == "inlet" and book.study.unit.inlets and inlet_samples(event, compound):
        return _inlet_loads(book, event, compound)["blend"]
    return _measured(book, event, location, compound)


def load_entering(book: Book, event: Event, compound: Compound, zones: range) -> Value:
    """g/s, from the inlets of these zones; empty where they have none."""
    loads = _inlet_loads(book, event, compound).column("load")
    where = f"zone {zones[0]}" if len(zones) == 1 else f"zones {zones[0]} to {zones[-1]}"
    label = f"Load of {compound.name} entering {where}, {event.date}"
    return summed(book, label, "g/s", [loads[inlet - 1] for inlet in inlets_of(book, zones)])


def blend(book: Book, event: Event, inlets: Sequence[int], compound: Compound) -> Value:
    """mg/L, in some of the inlets. The others need results only of an evaluated compound."""
    if compound.key in book.study.evaluated:
        rows = _inlet_loads(book, event, compound).rows
        feeds: list[Mapping[str, Value]] = [rows[inlet - 1] for inlet in inlets]
    else:
        feeds = [_feed(book, event, inlet, compound) for inlet in inlets]
    running = [feed for feed in feeds if feed["C"].state != "empty"] or feeds[:1]
    if len(running) == 1:
        return running[0]["C"]
    return book.calc(
        f"{compound.name}, inlets {', '.join(map(str, inlets))}, {event.date}: flow-weighted",
        "mg/L",
        "sumproduct(flows, levels) / total(flows)",
        flows=[feed["flow"] for feed in running],
        levels=[feed["C"] for feed in running],
    )


def _sampled_at(unit: TreatmentUnit, event: Event, inlet: int, compound: Compound) -> str:
    own = inlet_location(inlet)
    return "inlet" if unit.shares_feed(inlet) and not samples_at(event, own, compound) else own


def _feed(book: Book, event: Event, inlet: int, compound: Compound) -> dict[str, Value]:
    flow = book.record.inlet_flow(event, inlet)
    if flow.number == 0 and not samples_at(event, inlet_location(inlet), compound):
        return {"flow": flow, "C": absent("No flow", "mg/L")}
    location = _sampled_at(book.study.unit, event, inlet, compound)
    return {"flow": flow, "C": _measured(book, event, location, compound)}


def _inlet_loads(book: Book, event: Event, compound: Compound) -> Sheet:
    scope, unit = Scope(event.date, compound), book.study.unit
    if sheet := book.filled(INLET_LOADS, scope):
        return sheet
    rows, undetected = [], []
    for inlet in unit.inlet_numbers:
        rows.append(_feed(book, event, inlet, compound))
        location = _sampled_at(unit, event, inlet, compound)
        if any(not sample.detected for sample in samples_at(event, location, compound)):
            undetected.append(inlet)
    names = ["", *(inlet.name for inlet in unit.inlets)]
    labels = [f"Inlet {n}: {name}".removesuffix(": ") for n, name in enumerate(names, 1)]
    sheet = book.fill(INLET_LOADS, scope, rows=rows, row_labels=labels)
    for inlet in undetected if compound.key in book.study.evaluated else ():
        if (share := sheet.column("share")[inlet - 1].number or 0) > _MOST_UNDETECTED:
            message = (
                f"This inlet has a non-detect, which counts at its limit, and brings {show(share, 3)} % of the load that is credited to the unit. "
                "Use a method with a lower limit, or say why the result stands."
            )
            sheet.say("warning", "inlet-not-detected", message, "C", inlet)
    return sheet


def _measured(book: Book, event: Event, location: str, compound: Compound) -> Value:
    """Replicates are averaged within a run, and then the day's runs."""
    key = ("concentration", event.date, location, compound.key)
    return book.once(key, lambda: _averaged(book, event, location, compound))


def recycle_concentration(book: Book, event: Event, compound: Compound) -> Value:
    """Empty on a day without recycle flow."""
    flow = book.record.event(event, "recycle_flow")
    if flow.state == "empty" or (flow.number == 0 and not samples_at(event, "recycle", compound)):
        return absent("No recycle flow", "mg/L")
    return concentration(book, event, "recycle", compound)


def _averaged(book: Book, event: Event, location: str, compound: Compound) -> Value:
    samples = samples_at(event, location, compound) or [Sample(location, compound.key)]
    if len(samples) == 1:
        return _result(book, event, samples[0], compound, "")
    label = f"{compound.name}, {location_name(location)}, {event.date}"
    runs = [list(run) for _, run in groupby(samples, key=lambda sample: sample.run)]
    means = []
    for run in runs:
        run_tag = f", run {run[0].run}" if len(runs) > 1 else ""
        results = [
            _result(
                book,
                event,
                sample,
                compound,
                run_tag + f", replicate {sample.replicate}" * (len(run) > 1),
            )
            for sample in run
        ]
        means.append(_mean(book, f"{label}{run_tag}: mean of the replicates", results))
    return _mean(book, f"{label}: mean of the runs", means)


def _result(book: Book, event: Event, sample: Sample, compound: Compound, tag: str) -> Value:
    result = book.record.sample(event, sample, compound, tag)
    if doubt := _doubt(book, sample, result):
        # A converted result has no place of its own, and its answer is stored under its label.
        found = Finding("warning", *doubt, about=result.label, place=result.place)
        found.places = (result.root().place,)
        book.result.findings.append(found)
    return corrected(book, sample, compound, result)


def _doubt(book: Book, sample: Sample, result: Value) -> tuple[str, str] | None:
    number = result.number
    if number is None:
        return None
    if number == 0:
        message = "This result counts as zero, which no method can measure. If the compound was not detected, enter it as a non-detect with its limit."
        return "zero-result", message
    if sample.detected and sample.mdl and _is_below(number, sample.mdl.to("mg/L")):
        message = f"This result is below its own detection limit of {sample.mdl.shown()}. Check both units, or enter it as a non-detect."
        return "below-detection-limit", message
    if (
        not sample.detected
        and sample.location == "inlet"
        and not book.study.unit.inlets
        and sample.compound in book.study.evaluated
    ):
        message = (
            "The compound was not detected at the inlet and counts at its limit, so the load that is credited to the unit may not exist. "
            "Use a method with a lower limit, leave the compound out, or say why the result stands."
        )
        return "inlet-not-detected", message
    return None


def _is_below(number: float, limit: float) -> bool:
    return number < limit and settle(number) < settle(limit)  # settling is slow, and keeps order


def _mean(book: Book, label: str, results: list[Value]) -> Value:
    if len(results) == 1:
        return results[0]
    mean = book.calc(label, "mg/L", "mean(results)", results=results)
    mean.role = "mean"
    return mean


def zone_concentration(book: Book, event: Event, zone: int, compound: Compound) -> Value:
    """Measured or, where Appendix C section III.E allows, estimated from the zone's neighbours."""
    allowed = len(book.zones) > 5 or event.reading(zone).inaccessible
    if allowed and not samples_at(event, f"zone-{zone}", compound):
        estimate = _estimated(book, event, zone, compound)
        if estimate is not None:
            return estimate
    return concentration(book, event, f"zone-{zone}", compound)


def _sampled_zones(book: Book, event: Event, compound: Compound) -> list[int]:
    return [zone for zone in book.zones if samples_at(event, f"zone-{zone}", compound)]


def _estimated(book: Book, event: Event, zone: int, compound: Compound) -> Value | None:
    sampled = _sampled_zones(book, event, compound)
    before = max((other for other in sampled if other < zone), default=None)
    after = min((other for other in sampled if other > zone), default=None)
    earlier = [
        other
        for other in sorted((*book.study.events, *book.study.other_events), key=lambda e: e.date)
        if other.date < event.date and len(_sampled_zones(book, other, compound)) == len(book.zones)
    ]
    if before is None or after is None or len(earlier) < 2:
        message = (
            f"Zone {zone} was not sampled and cannot be estimated: that takes a sampled zone on "
            "each side of it, and at least two earlier events at which every zone was sampled."
        )
        book.say(
            "note", "zone-not-estimated", message, about=Scope(event.date, compound, zone).label
        )
        return None

    def measured(on: Event, number: int) -> Value:
        return concentration(book, on, f"zone-{number}", compound)

    sheet = book.fill(
        ZONE_ESTIMATE,
        Scope(event.date, compound, zone),
        {"upstream_today": measured(event, before), "downstream_today": measured(event, after)},
        [
            {
                "upstream": measured(e, before),
                "zone": measured(e, zone),
                "downstream": measured(e, after),
            }
            for e in earlier
        ],
        row_labels=[str(other.date) for other in earlier],
    )
    sheet["estimate"].estimated = True
    return sheet["estimate"]
