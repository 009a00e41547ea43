"""Combines each day's fbio into the figures that an evaluation opens on."""

from collections.abc import Sequence

from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Fate, Figure
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.fbio.event_mean_form import EVENT_MEAN


def summarize(book: Book, days: Sequence[Fate]) -> Fate:
    """Record one compound's days, and their mean as its result."""
    compound = days[0].compound
    sheet = book.fill(
        EVENT_MEAN,
        Scope(compound=compound),
        rows=[
            {"load": d.load or absent(unit="g/s"), "fbio": d.fbio, "fe": d.fe, "fr": d.fr}
            for d in days
        ],
        row_labels=[str(day.event) for day in days],
    )

    def by_zone(name: str, columns: list[tuple[Value, ...]]) -> tuple[Value, ...]:
        if len(days) == 1:
            return columns[0]
        return tuple(
            book.calc(
                f"Mean {name}, {compound.name}, zone {zone}", each[0].unit, "mean(days)", days=each
            )
            for zone, each in enumerate(zip(*columns, strict=True), 1)
        )

    kl = by_zone("KL", [day.kl for day in days])
    concentrations = by_zone("concentration", [day.concentrations for day in days])
    overall = Fate(
        compound, None, sheet["fbio"], sheet["fe"], sheet["fr"], sheet["load"], kl, concentrations
    )
    book.result.fates += [*days, overall]
    book.result.figures.append(Figure(f"fbio, {compound.name}", overall.fbio))
    if len(concentrations) > 1:
        book.result.plots.append(_profile(overall, days))
    return overall


def _profile(overall: Fate, days: Sequence[Fate]) -> Plot:
    def along(fate: Fate) -> tuple[tuple[float, float], ...]:
        return tuple(
            (zone, c.number)
            for zone, c in enumerate(fate.concentrations, 1)
            if c.number is not None
        )

    series = [Series("Mean" if len(days) > 1 else "", along(overall), "joined")]
    if len(days) > 1:
        series.append(Series("Each event", tuple(point for day in days for point in along(day))))
    return Plot(
        f"{overall.compound.name} along the unit",
        "Zone, in flow order",
        "Concentration (mg/L)",
        tuple(series),
        x_ticks=tuple((zone, str(zone)) for zone in range(1, len(overall.concentrations) + 1)),
        compound=overall.compound.key,
    )


def warn_of_skipped_events(book: Book) -> None:
    """A day left out of the middle of a test changes its mean, so the preparer says why."""
    dates = [event.date for event in book.study.events]
    for event in book.study.other_events:
        places = [s.location for s in event.samples if s.compound in book.study.evaluated]
        # An unsafe day is no part of a test, unless its zones were sampled all the same.
        sampled = any(place.startswith("zone-") or not event.unsafe for place in places)
        if dates and dates[0] < event.date < dates[-1] and sampled:
            message = "This event lies within the evaluation's dates, but is left out of it. Include it, or say why not."
            book.say(
                "warning",
                "event-left-out",
                message,
                about=f"Event of {event.date}",
                place=f"event/{event.date}/flow",
            )
