"""The inputs of a monitoring report, named as `changed_inputs` compares them."""

from collections.abc import Callable, Iterator

from forms_engine.core.study.inputs import Study
from forms_engine.methods.monitoring import terms
from measures.numbers import exact

LOG, RANGES, NOTES = "Daily log", "Parameters and ranges", "Excursions, downtime and malfunctions"
Values = dict[str, str]


def monitoring_inputs(
    study: Study, values: Callable[..., Values]
) -> Iterator[tuple[tuple[str, ...], Values]]:
    """`values` words the fields of a record."""
    differing = {
        f"{each.field} on {each.date}": f"{each.logged} in the log, {each.sampled} in the event"
        for each in study.disagreements
    }
    yield (LOG,), differing
    monitoring = study.monitoring
    if monitoring is None:
        return
    names = {parameter.key: parameter.name for parameter in monitoring.parameters}
    for day in monitoring.days:
        readings = {names[key]: text for key, text in day.readings.items()}
        hours = {} if day.hours is None else {"operating hours": exact(day.hours)}
        yield (LOG, str(day.date)), hours | readings | values(day, "source")
    yield (RANGES,), {}
    for parameter in monitoring.parameters:
        yield (RANGES, parameter.name), values(parameter, but=("key", "name"))
    for each in monitoring.ranges:
        name = f"{names[each.parameter]}, {terms.averaging_words(each)}, from {each.start}"
        yield (RANGES, name), values(each, "minimum", "maximum", "reference")
    yield (NOTES,), values(monitoring.period) if monitoring.period else {}
    for result in monitoring.signed_results:
        yield (NOTES, f"signed result {result.reference}"), values(result, but=("reference",))
    for note in monitoring.excursion_notes:
        cause = {"cause": terms.EXCURSION_CAUSES[note.cause]}
        yield (NOTES, f"excursion of {note.date}"), values(note, but=("date",)) | cause
    for gap in monitoring.downtime_notes:
        cause = {"cause": terms.DOWNTIME_CAUSES[gap.cause]}
        yield (NOTES, f"downtime from {gap.first}"), values(gap, but=("first",)) | cause
    for number, malfunction in enumerate(monitoring.malfunctions, 1):
        yield (NOTES, f"malfunction {number}"), values(malfunction)
