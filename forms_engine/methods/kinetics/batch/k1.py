"""K1 from a batch test: the equilibrium forms, the samples, an optional curve, and Form XII."""

from dataclasses import replace

from forms_engine.core.formulas.gaps import MISSING
from forms_engine.core.results.book import Book
from forms_engine.core.sheets.filling import fill
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import SheetEntries
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.kinetics.batch.data_forms import BATCH_DATA
from forms_engine.methods.kinetics.batch.equilibrium_forms import (
    HEADSPACE,
    KEQ_LINES,
    STRIPPING_TEST,
)
from forms_engine.methods.kinetics.batch.rates_form import BATCH_RATES, NEW_ESTIMATOR
from forms_engine.methods.kinetics.batch.smoothing_form import BATCH_FIT
from forms_engine.methods.mass_transfer.zone_kl import henry_sheet
from forms_engine.methods.unit.compartments import Compartment, mean_of_events


def batch_k1(book: Book, source: Sheet, test: Scope, where: Compartment) -> Value:
    """One test can serve several zones, each with a Form XII at its own concentration."""
    compound = test.compound
    assert compound is not None
    links, headspace = _equilibrium(book, source)
    data = book.fill(BATCH_DATA, test, {"reactor": source["reactor"], **links})
    kept = {
        data.row_label(n): row for n, row in enumerate(data.rows, 1) if row["S"].state != "empty"
    }
    samples = [(row["time"], row["S"]) for row in kept.values()]
    scope = replace(test, zone=where.zone)
    begun = (
        data["fit"] if data.rows else constant(NEW_ESTIMATOR, label="The estimator of a new test")
    )
    rows = [{"A": found, "B": time} for time, found in samples]
    if not rows:
        # Form XII takes no rows of its own: it waits for the samples, or stops for lack of them.
        gap = absent(unit="mg/L") if data.rows else constant(MISSING, "mg/L")
        rows = [{"A": gap, "B": constant(0, "hr")}]
    elif data["smooth"].plain is True and _estimator(book, scope, begun) == "curve":
        message = (
            "Form XII fits its curve directly to the samples, so they are not smoothed for it."
        )
        data.say("note", "not-smoothed", message, "smooth")
    elif data["smooth"].plain is True:
        curve = book.fill(
            BATCH_FIT,
            test,
            {"stripping": data["stripping"], "biomass": data["biomass"], "headspace": headspace},
            [{"time": time, "S": found} for time, found in samples],
            row_labels=list(kept),
        )
        rows = [{"A": r["fitted"], "B": r["time"], "unsmoothed": r["S"]} for r in curve.rows]
    links = {"1": data["stripping"], "2": data["biomass"], "3": headspace, "test_fit": begun}
    sampled = [where.exit(e, compound) for e in book.study.events if where.is_sampled(e, compound)]
    if sampled:
        links["8"] = mean_of_events(book, f"{compound.name} in {where.name}", sampled)
    return book.fill(
        BATCH_RATES,
        scope,
        links,
        rows,
        row_labels=list(kept),
        only=BATCH_RATES.line.keys() - {"LOQ"} | BATCH_RATES.column.keys(),
    )["9"]


def _estimator(book: Book, scope: Scope, begun: Value) -> object:
    """Form XII's choice, which decides what its rows are."""
    sheet = Sheet(BATCH_RATES, BATCH_RATES.id_in(book.procedure.document), scope)
    entries = book.study.entries.get(sheet.key) or SheetEntries()
    return fill(sheet, entries, {"test_fit": begun}, [], ("test_fit", "fit"))["fit"].plain


def _equilibrium(book: Book, source: Sheet) -> tuple[dict[str, Value], Value]:
    """What the preliminary tests give the batch test, and the headspace factor."""
    scope, reactor, keq_from = source.scope, source["reactor"].plain, source["keq_from"].plain
    if reactor == "sealed":
        sealed = book.fill(HEADSPACE, scope)
        return {"Keq": sealed["Keq"]}, sealed["12"]
    note = "Appendix C, section III.D: 1 for an aerated or a collapsible reactor."
    headspace = constant(1, label="Headspace correction factor", note=note)
    if reactor == "collapsible":
        return {}, headspace
    if keq_from == "stripping":
        expected = henry_sheet(book, replace(scope, part="bench"), source["bench_temperature"])["7"]
    else:
        expected = book.fill(HEADSPACE, scope, only=KEQ_LINES)["Keq"]
    if keq_from == "samples":
        return {"Keq": expected}, headspace
    test = book.fill(STRIPPING_TEST, scope, {"expected": expected})
    return {key: test[key] for key in ("Keq", "gas_flow", "liquid_volume")}, headspace
