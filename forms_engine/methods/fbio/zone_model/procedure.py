"""The zone model: constants fitted to every event, and each day's steady state with them."""

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate, Figure
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.fbio.event_mean import summarize, warn_of_skipped_events
from forms_engine.methods.fbio.zone_model.fit_forms import ZONE_MODEL_FIT, ZONE_MODEL_MATCH
from forms_engine.methods.fbio.zone_model.model_forms import ZONE_CONDITIONS, ZONE_MODEL
from forms_engine.methods.fbio.zone_model.prediction import predict
from forms_engine.methods.kinetics.k1_rules import (
    needs_zones,
    stop_if_open_under_subpart_g,
)
from forms_engine.methods.mass_transfer.zone_kl import all_zones_kl
from forms_engine.methods.unit.concentrations import (
    concentration,
    recycle_concentration,
    samples_at,
)
from forms_engine.methods.unit.geometry import zone_volume
from forms_engine.methods.unit.inlets import fed_at_head
from measures.compounds import Compound


def _build(book: Book) -> None:
    if stop_if_open_under_subpart_g(book):
        return
    latest = [_model_compound(book, compound) for compound in book.compounds]
    book.result.statements.append(
        "fbio comes from a steady-state model fitted to the measured zone concentrations, not from the measurements themselves."
    )
    predict(book, latest)
    warn_of_skipped_events(book)


def _model_compound(book: Book, compound: Compound) -> tuple[Sheet, Sheet]:
    """Returns the conditions and the steady state of the last event."""
    days = [_conditions(book, event, compound) for event in book.study.events]
    fit = _fit(book, compound, days)
    models = [_steady_state(book, day, fit) for day in days]
    pairs = {
        _point(day, zone): {"measured": row["target"], "modelled": modelled}
        for day, model in zip(days, models, strict=True)
        for zone, row, modelled in zip(
            book.zones, day.rows, model.column("concentration"), strict=True
        )
        if row["target"].state != "empty"
    }
    if pairs:
        book.fill(ZONE_MODEL_MATCH, fit.scope, rows=list(pairs.values()), row_labels=list(pairs))
    summarize(
        book,
        [
            Fate(
                compound,
                day.scope.event,
                *(model["fbio"], model["fe"], model["fr"], model["load"]),
                day.column("KL"),
                model.column("concentration"),
            )
            for day, model in zip(days, models, strict=True)
        ],
    )
    if len(book.compounds) == 1:
        names = {"K1": "Fitted K1 at 25 °C", "Ks": "Fitted Ks", "ratio": "Fitted recycle ratio"}
        book.result.figures += [Figure(name, fit[k]) for k, name in names.items() if fit[k].known]
    return days[-1], models[-1]


def _point(day: Sheet, zone: int) -> str:
    return f"{day.scope.event}, zone {zone}"


def _conditions(book: Book, event: Event, compound: Compound) -> Sheet:
    record = book.record
    sampled = {zone: samples_at(event, f"zone-{zone}", compound) for zone in book.zones}
    links = {
        "flow": record.event(event, "flow"),
        "recycle": record.event(event, "recycle_flow"),
        "inlet": concentration(book, event, "inlet", compound),
        "returned": recycle_concentration(book, event, compound),
    }
    rows = [
        {
            "temperature": record.reading(event, zone, "temperature"),
            "biomass": record.reading(event, zone, "biomass"),
            "volume": zone_volume(book, zone),
            "area": record.zone(zone, "area"),
            "KL": kl,
            "measured": concentration(book, event, f"zone-{zone}", compound)
            if sampled[zone] or not any(sampled.values())
            else absent("The zone was not sampled", "mg/L"),
        }
        for zone, kl in zip(book.zones, all_zones_kl(book, event, compound), strict=True)
    ]
    sheet = book.fill(ZONE_CONDITIONS, Scope(event.date, compound), links, rows)
    for zone, row in zip(book.zones, sheet.rows, strict=True):
        if row["target"].known and any(not sample.detected for sample in sampled[zone]):
            message = "A non-detect counts at its limit, which can pull the fit. You may leave it out, with a reason."
            sheet.say("note", "non-detect-in-fit", message, "measured", zone)
    return sheet


def _backmix(book: Book, zone: int) -> Value:
    return book.record.zone(zone, "backmix") if zone > 1 else absent()


def _fit(book: Book, compound: Compound, days: list[Sheet]) -> Sheet:
    rows = {
        _point(day, zone): {
            "zone": constant(zone, label="Zone number"),
            "flow": day["total_flow"],
            "inlet": day["blend"],
            "active": row["active"],
            "transfer": row["transfer"],
            "backmix": _backmix(book, zone),
            "measured": row["target"],
        }
        for day in days
        for zone, row in zip(book.zones, day.rows, strict=True)
    }
    scope = Scope(compound=compound)
    return book.fill(ZONE_MODEL_FIT, scope, rows=list(rows.values()), row_labels=list(rows))


def _steady_state(book: Book, day: Sheet, fit: Sheet) -> Sheet:
    recorded = fit["fit_ratio"].plain is False
    links = {key: day[key] for key in ("flow", "recycle", "inlet", "returned")}
    links |= {"K1": fit["K1"], "Ks": fit["Ks"]}
    rows = [
        {
            "active": row["active"],
            "transfer": row["transfer"],
            "backmix": _backmix(book, zone) if recorded else fit["ratio"],
            "measured": row["measured"],
        }
        for zone, row in zip(book.zones, day.rows, strict=True)
    ]
    shown = ZONE_MODEL.line.keys() - {"exit_before"}
    sheet = book.fill(ZONE_MODEL, day.scope, links, rows, only=shown)
    for modelled in sheet.column("concentration"):
        modelled.estimated = True
    return sheet


FITTED_ZONES = Procedure(
    "zone-model",
    "Zone model",
    _build,
    document="mz",
    summary="Monod constants and the internal recycle ratio are fitted to the zone concentrations. The model gives fbio, and predicts it for changed flow, load or aeration.",
    citation="Multiple zones document, section IV.H",
    barred=fed_at_head("The zone model", needs_zones),
)
