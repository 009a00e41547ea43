"""Appendix D's recovery studies, and the corrections that laboratory results take before use."""

import re

from forms_engine.core.formulas.gaps import BARRED
from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.record import location_name
from forms_engine.core.results.result import Figure
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Recovery, Sample, Spike
from forms_engine.core.values.value import Value, constant
from forms_engine.methods.recovery.form import RECOVERY, SAMPLING_PLAN
from measures.compounds import Compound, listed_compounds

_PLACE = "unit/recoveries"
_MASSES = {"spiked": "Spiked sample", "unspiked": "Unspiked sample", "spike": "Spike"}
_METHOD_305 = re.compile(r"(?<![\d.])305(?![\d.])")


def corrected(book: Book, sample: Sample, compound: Compound, result: Value) -> Value:
    """The result, divided by the recovery of its method and adjusted by Fm where those apply."""
    if not book.study.unit.recoveries and not _METHOD_305.search(sample.method):
        return result
    found = _studies_for(book, sample, compound)
    if len(found) > 1:
        message = "More than one recovery study would correct these results. Name the method of each result, and apply only one study per method and location."
        book.say(
            "error", "several-recoveries", message, about=_about(sample, compound), place=_PLACE
        )
        return constant(BARRED, result.unit, result.label)
    label = result.label
    if not found:
        _warn_if_left_out(book, sample, compound)
    else:
        recovery = book.study.unit.recoveries[found[0]]
        divisor = _sheet(book, found[0])["divisor"]
        result = book.calc(
            f"{label}, corrected for recovery", "mg/L", "result / R", result=result, R=divisor
        )
        if recovery.apply_fm:
            _warn_of_fm(book, compound)
            fm = book.record.compound(compound, "fm")
            result = book.calc(f"{label}, times Fm", "mg/L", "result * Fm", result=result, Fm=fm)
    if _METHOD_305.search(sample.method) and book.study.facility.limit.is_subpart_g:
        fm = book.record.compound(compound, "fm")
        result = book.calc(
            f"{label}, by Method 305, over Fm", "mg/L", "result / Fm", result=result, Fm=fm
        )
    elif _METHOD_305.search(sample.method) and book.study.facility.limit.is_subpart_s:
        message = (
            "Results by Method 305 are used as reported: under subpart S, Fbio does not adjust them by the fm of 63.457(c)(3). "
            "Enter results that are already adjusted, and say here that they are."
        )
        book.say("warning", "method-305-as-reported", message, about=compound.name)
    return result


def _warn_if_left_out(book: Book, sample: Sample, compound: Compound) -> None:
    """Appendix D corrects all results of a method. Correcting some shifts the mass balance."""
    studies = [each for each in book.study.unit.recoveries if each.compound == compound.key]
    if not studies or sample.location.startswith("vent") or (sample.detected and not sample.value):
        return
    if any(sample.location in study.locations for study in studies):
        return  # told of as another method
    if any(
        _same_method(sample.method, study.method) if sample.method else study.locations
        for study in studies
    ):
        message = (
            "These results are not corrected for recovery, although their method has a recovery study. Appendix D corrects every result of the method (section 3.2). "
            "Apply a study here, or say why none applies."
        )
        book.say("warning", "recovery-not-applied", message, about=_about(sample, compound))


def _warn_of_fm(book: Book, compound: Compound) -> None:
    if book.study.facility.limit.is_subpart_g:
        message = "Results are multiplied by Fm, which subpart G does not allow (63.145(f)(1)). Turn that off in the recovery study."
        book.say("warning", "fm-under-subpart-g", message, about=compound.name)
    elif any(
        each.compound == compound.key and each.locations and not each.apply_fm
        for each in book.study.unit.recoveries
    ):
        message = "Results are multiplied by Fm at some locations and not at others, which shifts the mass balance. Choose alike in each recovery study, or say why they differ."
        book.say("warning", "fm-at-some-locations", message, about=compound.name)


def _about(sample: Sample, compound: Compound) -> str:
    return f"{compound.name}, {location_name(sample.location)}"


def _slug(text: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", text.lower()))


def _same_method(one: str, other: str) -> bool:
    return re.sub(r"\W", "", one.casefold()) == re.sub(r"\W", "", other.casefold())


def _studies_for(book: Book, sample: Sample, compound: Compound) -> list[int]:
    """Positions of the studies that correct the result. One that names no method takes the study's."""
    here = {
        index: recovery
        for index, recovery in enumerate(book.study.unit.recoveries)
        if recovery.compound == compound.key and sample.location in recovery.locations
    }
    found = [
        i
        for i, study in here.items()
        if not sample.method or _same_method(sample.method, study.method)
    ]
    if here and not found:
        message = (
            f"Results by “{sample.method}” are not corrected: the recovery study that applies here is of another method. "
            "If it is the same method, give it the same name in both places."
        )
        book.say("warning", "recovery-of-other-method", message, about=_about(sample, compound))
    return found


def _compound(book: Book, recovery: Recovery) -> Compound:
    key = recovery.compound
    return book.study.compound(key) or listed_compounds().get(key) or Compound(_slug(key), key)


def _scope(book: Book, index: int) -> Scope:
    """Named after method and matrix, so that answers stay with a study when another is deleted."""
    recoveries = book.study.unit.recoveries
    names = [
        (each.compound, _slug(f"{each.method} {each.matrix}")[:60].strip("-"))
        for each in recoveries
    ]
    twins = names[:index].count(names[index])
    part = f"{names[index][1]}-{twins + 1}" if twins else names[index][1]
    return Scope(compound=_compound(book, recoveries[index]), part=part)


def _sheet(book: Book, index: int) -> Sheet:
    recovery, scope, record = book.study.unit.recoveries[index], _scope(book, index), book.record
    if sheet := book.filled(RECOVERY, scope):
        return sheet
    of = f"recovery study {index + 1}"
    links = {
        "method": record.fact(recovery.method or None, "", f"Analytical method, {of}", _PLACE),
        "matrix": record.fact(recovery.matrix or None, "", f"Waste matrix, {of}", _PLACE),
    }
    rows = [
        {
            field: record.fact(getattr(pair, field), "µg", f"{name}, pair {number}, {of}", _PLACE)
            for field, name in _MASSES.items()
        }
        for number, pair in enumerate(recovery.spikes or (Spike(),), 1)
    ]
    sheet = book.fill(RECOVERY, scope, links, rows)
    stated = {
        line.key: record.fact(answer, "", f"{line.label}, {of}", _PLACE)
        for line in SAMPLING_PLAN.lines
        if (answer := getattr(recovery, line.key)) not in (None, "")
    }
    if stated or book.procedure is RECOVERY_STUDIES:
        book.fill(SAMPLING_PLAN, scope, stated)
    if recovery.locations and sheet["divisor"].known:
        places = ", ".join(map(location_name, recovery.locations))
        book.result.statements.append(
            f"{_compound(book, recovery).name} results by {recovery.method} ({places}) are divided by the Appendix D recovery of {sheet['R'].shown()}"
            + (" and multiplied by Fm." if recovery.apply_fm else ".")
        )
    return sheet


def _report_studies(book: Book) -> None:
    recoveries = book.study.unit.recoveries
    if not recoveries:
        book.need("At least one recovery study of the unit", _PLACE)
    verdicts = []
    for index, recovery in enumerate(recoveries):
        name, sheet = _compound(book, recovery).name, _sheet(book, index)
        label = f"Recovery, {name}" + (f", study {index + 1}" if len(recoveries) > 1 else "")
        book.result.figures.append(Figure(label, sheet["R"]))
        if sheet["acceptable"].known:
            verdict = "is acceptable" if sheet["acceptable"].plain is True else "is not acceptable"
            verdicts.append(f"{recovery.method} {verdict} for {name} in {recovery.matrix}.")
    book.result.statements[:0] = verdicts


RECOVERY_STUDIES = Procedure(
    "d-recovery",
    "Appendix D: spike recovery",
    _report_studies,
    document="d",
    summary="Reports the unit's recovery studies, and whether each method is acceptable for its compound and waste matrix.",
    citation="40 CFR part 63, Appendix D",
    group="supporting",
    uses_compounds=False,
    uses_events=False,
    uses_zones=False,
)
