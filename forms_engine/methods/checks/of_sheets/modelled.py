"""An fbio from rate constants, against the removal that the unit's own samples show."""

from collections.abc import Iterator
from statistics import fmean

from forms_engine.core.results.book import Book
from forms_engine.methods.checks.doubts import Doubt, listed
from forms_engine.methods.checks.thresholds import MODEL_APART, MODEL_EXCESS
from forms_engine.methods.fbio.cross_checks import is_mass_balance, measured_removals
from measures.numbers import show


def against_the_samples(book: Book) -> Iterator[Doubt]:
    if is_mass_balance(book):
        return
    fates = [fate for fate in book.result.fates if fate.fbio.known and fate.fe.known]
    found, places = {}, []
    for compound in book.compounds:
        days = measured_removals(book, fates, compound)
        if not days:
            continue
        fbio = fmean(day.fbio.plain_in("") for day, _ in days)
        fe = fmean(day.fe.plain_in("") for day, _ in days)
        removed = fmean(share for _, share in days)
        # Where stripping does most of the work, a low effluent says nothing about K1.
        too_clean = fbio > fe and 1 - removed > MODEL_APART.value * max(1 - fbio - fe, 1e-9)
        if too_clean or fbio > removed + MODEL_EXCESS.value:
            found[compound.name] = fbio, fe, removed
            places += [f"event/{day.event}/sample/outlet/{compound.key}" for day, _ in days]
    if found:
        (name, (fbio, fe, removed)), *others = found.items()
        yield Doubt(
            "above-measured-removal",
            f"The rate constants give {name} an fbio of {show(fbio)} and {show(fbio + fe)} removed in all, "
            f"but the inlet and outlet samples show only {show(removed)} removed by all causes together."
            + f" The same is seen for {listed(name for name, _ in others)}."
            * bool(others),
            "An entry behind K1, or the unit's biomass or size, may have a slipped decimal point or the wrong unit. "
            "Check the constants and the samples, or say why the result stands.",
            about=listed(found),
            places=tuple(places),
        )
