"""fbio on a day when only the inlet and outlet could be sampled safely."""

from collections.abc import Mapping

from forms_engine.core.forms.form import Form
from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Figure
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.appendix_e.balance import Day, barred, methanol_of
from forms_engine.methods.appendix_e.characterization import (
    PLACE,
    Characterization,
    CharacterizedZone,
    Span,
    aerator_power,
    cite,
    unit_conditions,
    zone_conditions,
)
from forms_engine.methods.appendix_e.unsafe_day_forms import (
    UNIT_RANGES,
    UNSAFE_CONDITIONS,
    ZONE_RANGES,
)
from forms_engine.methods.fbio.event_mean import summarize
from forms_engine.methods.fbio.zone_concentrations.procedure import mass_balance
from forms_engine.methods.limits.comparing import UNSAFE_DAY_PROCEDURE
from measures.numbers import show

DEADLINES = (
    "Notify the agency, with the reasons, within 24 hours of the onset of the unsafe conditions (63.455(f)). Repeat this estimate every day "
    "until they have passed, and then test in full within 24 hours (63.453(p)(3)(ii) and (v))."
)


def _build(book: Book) -> None:
    methanol = methanol_of(book)
    event, *others = book.study.events
    if others:
        message = "Each unsafe day is evaluated on its own (63.453(p)(3)(ii)). Keep one event here, and start an evaluation for each other day."
        book.say("stop", "one-day-only", message, place="evaluation/events")
    if others or methanol is None or (cited := cite(book, event.date)) is None:
        return
    sheet, found = cited
    day = Day(book, event, methanol)
    if reason := book.fill(UNSAFE_CONDITIONS)["reason"].shown():
        book.result.statements.append(f"Why sampling was unsafe: {reason}")
    compare_conditions(day, found)
    estimates = day.zone_estimates(sheet["Ks"], sheet.column("backmix_then"))
    summarize(book, [mass_balance(book, event, methanol, estimates.column("A"))])
    book.result.figures.append(Figure("K1, solved", estimates["5"]))
    book.result.statements += [
        "The zones were not sampled. Their concentrations are estimates from the inlet and outlet, by Appendix E, "
        f"with the Ks from {sheet['reference'].shown()}.",
        DEADLINES,
    ]
    _remark_on(day, found)


def compare_conditions(day: Day, found: Characterization) -> None:
    book, date = day.book, day.event.date

    def fill(
        form: Form, zone: int | None, today: Mapping[str, Value], spans: Mapping[str, Span]
    ) -> None:
        links = dict(today)
        for key in today:
            line, span = form.line[key], spans.get(key)
            for end, word in (("low", "Lowest"), ("high", "Highest")):
                label = f"{word} {key} in the characterization" + (f", zone {zone}" if zone else "")
                links[f"{key}_{end}"] = (
                    book.record.fact(getattr(span, end), line.unit, label, PLACE)
                    if span
                    else absent(label, line.unit)
                )
        book.fill(form, Scope(date, zone=zone), links)

    fill(UNIT_RANGES, None, unit_conditions(day), found.conditions)
    for zone, then in enumerate(found.zones, 1):
        today = zone_conditions(day, zone)
        fill(ZONE_RANGES, zone, today, then.conditions)
        _compare_equipment(day, zone, today, then)


def _compare_equipment(
    day: Day, zone: int, today: Mapping[str, Value], then: CharacterizedZone
) -> None:
    """The ranges cannot show equipment that only one of the two has."""
    changes = [
        f"had no {name} in the test, and has now"
        if has
        else f"had {name} in the test, and has none now"
        for key, name in (("aerators", "surface aerators"), ("air", "submerged air"))
        if then.conditions and (has := today[key].state != "empty") != (key in then.conditions)
    ]
    power = aerator_power(day.book, zone)
    if power and then.aerator_power and abs(power / then.aerator_power - 1) > 0.01:
        changes.append(
            f"had aerators of {show(then.aerator_power)} hp in the test, and of {show(power)} hp now"
        )
    if changes:
        message = (
            f"The zone {'; it '.join(changes)}, so its backmixing and Ks may have changed. "
            "Correct the zone, or say why the characterization still holds."
        )
        day.book.say(
            "warning",
            "equipment-changed",
            message,
            about=f"Zone {zone}",
            place=f"zone/{zone}/aerators",
        )


def _remark_on(day: Day, found: Characterization) -> None:
    book, event = day.book, day.event
    about, place = f"Event of {event.date}", f"event/{event.date}/unsafe"
    day.warn_of_non_detect_outlet()
    if not event.unsafe:
        message = "Appendix E may be used only when sampling inside the unit is unsafe, and this event is not marked so. Mark it, or use measured zone concentrations."
        book.say("warning", "not-marked-unsafe", message, about=about, place=place)
    if any(
        s.location.startswith("zone-") and s.compound == day.methanol.key for s in event.samples
    ):
        message = "This event has results from inside the unit, which the estimate does not use. Say why, or use the zone concentrations procedure."
        book.say("warning", "zone-results-unused", message, about=about, place=place)
    if event.date < found.last:
        message = f"The unit's characterization was not complete until {found.last}, after this day. Check the date, or say why it applies."
        book.say("warning", "before-characterization", message, about=about, place=place)


UNSAFE_DAY = Procedure(
    UNSAFE_DAY_PROCEDURE,
    "Appendix E: unsafe day",
    _build,
    document="e",
    summary="One day's inlet and outlet samples, with the Ks of the unit's characterization, give estimated zone concentrations and fbio.",
    citation="40 CFR part 63, Appendix E, sections III.E, III.F and IV",
    group="appendix-e",
    barred=barred,
)
