"""The fitted zone model under a changed flow, load or aeration."""

from dataclasses import replace
from typing import Any

from forms_engine.core.forms.form import Form
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.results.book import Book
from forms_engine.core.results.record import Record
from forms_engine.core.results.result import Fate, Figure
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.fbio.overall import mass_weighted
from forms_engine.methods.fbio.zone_model.fit_forms import ZONE_MODEL_FIT
from forms_engine.methods.fbio.zone_model.model_forms import PREDICTION, ZONE_MODEL
from forms_engine.methods.fbio.zone_profile_plot import along_zones, zone_ticks
from forms_engine.methods.mass_transfer.henry_form import HENRY
from forms_engine.methods.mass_transfer.quiescent_form import QUIESCENT
from forms_engine.methods.mass_transfer.zone_kl import zone_kl

_PART = "prediction"
_WHOLE = Scope()
_CHANGED_COLUMNS = {"aerators_running": "running_used", "submerged_air": "air"}


class _ChangedRecord(Record):
    def __init__(self, record: Record, changes: Sheet) -> None:
        self.__dict__.update(vars(record))
        self._changes = changes

    def reading(self, event: Event, zone: int, field: str) -> Value:
        if field in _CHANGED_COLUMNS:
            return self._changes.rows[zone - 1][_CHANGED_COLUMNS[field]]
        return super().reading(event, zone, field)


class _ChangedBook(Book):
    """The same book with other aeration, so that the KL forms are filled a second time."""

    def __init__(self, book: Book, changes: Sheet) -> None:
        self.__dict__.update(vars(book))
        self.record = _ChangedRecord(book.record, changes)

    def fill(self, form: Form, scope: Scope = _WHOLE, *args: Any, **named: Any) -> Sheet:
        return super().fill(form, self._apart(form, scope), *args, **named)

    def filled(self, form: Form, scope: Scope = _WHOLE) -> Sheet | None:
        return super().filled(form, self._apart(form, scope))

    def _apart(self, form: Form, scope: Scope) -> Scope:
        if scope.event is None or form in (HENRY, QUIESCENT):
            return scope
        return replace(scope, part=f"{scope.part}-{_PART}".lstrip("-"))


def predict(book: Book, latest: list[tuple[Sheet, Sheet]]) -> None:
    """`latest` holds each compound's conditions and steady state at the last event."""
    event = book.study.events[-1]
    changes = _changes(book, event)
    if changes["predict"].plain is not True:
        return
    changed = _ChangedBook(book, changes)
    altered = [
        book.decide(
            f"Aeration is changed in zone {zone}",
            "total(abs(running - running_before), abs(air - air_before)) > 0",
            **(row | {"running": row["running_used"]}),
        )
        is not False
        for zone, row in zip(book.zones, changes.rows, strict=True)
    ]
    fates = [_predicted(book, changed, changes, altered, *sheets) for sheets in latest]
    if len(fates) > 1:
        book.result.figures.append(Figure("Predicted Fbio", mass_weighted(book, fates, _PART)))
    else:
        book.result.figures.append(Figure("Predicted fbio", fates[0].fbio))
    book.result.statements.append(
        f"The prediction changes the conditions of {event.date}, and is not part of the result. "
        "It holds biomass, temperature and backmixing as they were, and ignores oxygen limitation."
    )


def _changes(book: Book, event: Event) -> Sheet:
    record = book.record
    rows = [
        {
            "installed": record.zone(n, "aerators")
            if zone.aerators and not zone.covered
            else absent(),
            "running_before": record.reading(event, n, "aerators_running"),
            "air_before": record.reading(event, n, "submerged_air")
            if zone.covered or zone.has_submerged_air
            else absent(),
        }
        for n, zone in enumerate(book.study.unit.zones, 1)
    ]
    links = {
        "flow_before": record.event(event, "flow"),
        "recycle_before": record.event(event, "recycle_flow"),
    }
    return book.fill(PREDICTION, links=links, rows=rows)


def _predicted(
    book: Book, changed: Book, changes: Sheet, altered: list[bool], day: Sheet, model: Sheet
) -> Fate:
    compound, event = day.scope.compound, book.study.events[-1]
    assert compound is not None
    rows = [{key: row[key] for key in ("active", "transfer", "backmix")} for row in model.rows]
    for zone, row in zip(book.zones, rows, strict=True):
        row["measured"] = absent()
        if altered[zone - 1]:
            row["transfer"] = book.calc(
                f"KL times area, {compound.name}, zone {zone}, {_PART}",
                "m3/s",
                "KL * area",
                KL=zone_kl(changed, event, compound, zone).total,
                area=day.rows[zone - 1]["area"],
            )
    links = {key: model[key] for key in ("returned", "K1", "Ks")} | {
        "flow": changes["flow"],
        "recycle": changes["recycle"],
        "exit_before": model["exit"],
        "inlet": book.calc(
            f"{compound.name}, inlet, {_PART}",
            "mg/L",
            "strength * inlet",
            strength=changes["strength"],
            inlet=model["inlet"],
        ),
    }
    sheet = book.fill(ZONE_MODEL, Scope(compound=compound, part=_PART), links, rows)
    _compare(book, sheet, model)
    return Fate(compound, None, sheet["fbio"], sheet["fe"], sheet["fr"], sheet["load"])


def _compare(book: Book, predicted: Sheet, before: Sheet) -> None:
    compound, levels = predicted.scope.compound, along_zones(predicted, "concentration")
    fit = book.filled(ZONE_MODEL_FIT, Scope(compound=compound))
    if not levels or compound is None or fit is None:
        return
    highest = max(cell.number or 0 for cell in fit.column("measured"))
    if levels[0][1] > 1.25 * highest:
        message = "The predicted concentration is more than 25 % above any that the model was fitted to, so the prediction is an extrapolation."
        predicted.say("note", "beyond-the-fit", message, "concentration", 1)
    series = (
        Series(f"Modelled, {before.scope.event}", along_zones(before, "concentration"), "joined"),
        Series("Predicted", levels, "joined"),
    )
    title = f"{compound.name} along the unit, as predicted"
    axes = ("Zone, in flow order", "Concentration (mg/L)")
    book.result.plots.append(
        Plot(title, *axes, series, x_ticks=zone_ticks(predicted), compound=compound.key)
    )
