"""Looks for the Ks nearest the median at which every data set's two values of fbio agree."""

import math

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import Value, constant
from forms_engine.methods.appendix_e.initial_test_forms import KS_SEARCH

_REACH = 1000
_NOTE = "From Forms 2 and 1 of every data set, worked through with the trial Ks."

Trial = tuple[float, float]  # Ks, and the largest difference in fbio


def _candidates(median: float) -> list[float]:
    """Every three-digit number within reach, in rising order."""
    power = math.floor(math.log10(median)) - 2
    every = (
        float(f"{digits}e{p}") for p in range(power - 3, power + 4) for digits in range(100, 1000)
    )
    return [ks for ks in every if median / _REACH <= ks <= median * _REACH]


def try_others(ks: Value, comparison: Sheet) -> list[Trial]:
    """Runs the sheets that follow from `ks` again. Returns the trials to show, nearest it first."""
    from forms_engine.core.values.replay import replay

    median, largest, agree = ks.plain_in("g/m3"), comparison["largest"], comparison["agree"]
    candidates = _candidates(median)
    outcome = replay([largest, agree], {ks: candidates})
    differences = outcome[largest].tolist()

    def distance(index: int, target: float = median) -> float:
        return abs(math.log(candidates[index] / target))

    solved = [index for index, stopped in enumerate(outcome.stopped) if not stopped]
    solved = [index for index in solved if math.isfinite(differences[index])]
    shown = set()
    if solved:
        targets = (median * 10 ** (step / 2) for step in range(-6, 7) if step)
        shown = {min(solved, key=lambda index: distance(index, target)) for target in targets}
        agreeing = [index for index in solved if outcome[agree][index] == 1]
        if agreeing:
            best = min(agreeing, key=distance)
            shown |= {best, best + (1 if candidates[best] < median else -1)} & set(solved)
        else:
            shown.add(min(solved, key=differences.__getitem__))
    trials = [(candidates[index], differences[index]) for index in sorted(shown, key=distance)]
    return [(median, largest.plain_in("%")), *trials]


def show_search(book: Book, trials: list[Trial]) -> Sheet:
    rows = [
        {
            "Ks": constant(ks, "g/m3", "Trial Ks", "A trial of the search."),
            "difference": constant(difference, "%", "Largest difference in fbio", _NOTE),
        }
        for ks, difference in trials
    ]
    labels = ["Median", *(f"Trial {number}" for number in range(1, len(rows)))]
    return book.fill(KS_SEARCH, links={"median": rows[0]["Ks"]}, rows=rows, row_labels=labels)
