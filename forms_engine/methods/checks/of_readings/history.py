"""A test against the unit's earlier signed tests, each of which keeps its usual values."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from statistics import median

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks import thresholds as limit
from forms_engine.methods.checks.doubts import Doubt
from forms_engine.methods.checks.facts import Fact, daily_facts, standing_facts
from forms_engine.methods.checks.of_readings.outliers import reach_between_days
from forms_engine.methods.checks.slips import Odd, doubts_of
from forms_engine.methods.checks.usual import ZONES, key_of, unit_of
from forms_engine.methods.limits.signed_tests import Outcome, earlier_tests
from forms_engine.methods.limits.subpart_s.form import SUBPART_S_LIMIT
from measures.numbers import show
from measures.units import Quantity, convert


def _earlier(study: Study) -> list[Outcome]:
    if not study.events:
        return []
    tests = earlier_tests(study.unit.determinations, study.events[0].date)
    return [test for _, test in tests[-int(limit.TESTS_REMEMBERED.value) :]]


def _tests_words(count: int) -> str:
    return "last signed test" if count == 1 else f"last {count} signed tests"


def against_earlier_tests(study: Study) -> Iterator[Doubt]:
    tests = [test for test in _earlier(study) if test.usual]
    if not tests:
        return iter(())
    series: dict[str, list[Fact]] = defaultdict(list)
    for fact in (*standing_facts(study), *daily_facts(study.events)):
        series[key_of(fact)].append(fact)
    odd: list[Odd] = []
    for key, facts in series.items():
        # After a new division, zone 2 is another piece of the unit.
        by_zone = facts[0].location.startswith(("zone", "vent"))
        alike = (t for t in tests if not by_zone or t.usual.get(ZONES) == len(study.unit.zones))
        odd += _departing(facts, [test.usual[key] for test in alike if key in test.usual])
    peers = f"the unit's {_tests_words(len(tests))} had"
    return doubts_of(study, "unlike-earlier-tests", peers, odd)


def _departing(facts: list[Fact], earlier: list[float]) -> Iterable[Odd]:
    """The values that lie far outside all the earlier tests, so that a lasting change is asked about once."""
    first, unit = facts[0], unit_of(facts[0])
    reach = reach_between_days(first.field, first.location) if first.date else limit.REBUILT.value
    if not earlier or not reach:
        return
    if first.field == "temperature":
        degrees = limit.DEGREES_BY_SEASON.value
        low, high = min(earlier) - degrees, max(earlier) + degrees
    else:
        low, high = min(earlier) / reach, max(earlier) * reach or math.inf
    middle = median(fact.quantity.to(unit) for fact in facts)
    if middle and not low <= middle <= high:
        usual = median(earlier)
        for fact in facts:
            if abs(fact.quantity.to(unit) - middle) < abs(fact.quantity.to(unit) - usual) or not (
                low <= fact.quantity.to(unit) <= high
            ):
                typed_in = fact.quantity.unit
                yield Odd(fact, Quantity(convert(usual, unit, typed_in), typed_in))


def against_earlier_fbio(book: Book) -> Iterator[Doubt]:
    """Only under subpart S, where every test is of methanol."""
    sheet, tests = book.filled(SUBPART_S_LIMIT), _earlier(book.study)
    if sheet is None or not tests or (fbio := sheet["fbio"].number) is None:
        return
    best = max(test.fbio for test in tests)
    if (1 - fbio) * limit.ESCAPE_CUT.value < 1 - best:
        yield Doubt(
            "better-than-earlier-tests",
            f"fbio is {show(fbio)}, where the best of the unit's {_tests_words(len(tests))} was "
            f"{show(best)}: far less methanol escapes than before.",
            "Check the temperatures, the aeration and the zones' results, or say what has changed in the unit.",
            value=sheet["fbio"],
        )
