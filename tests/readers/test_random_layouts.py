"""Known results, written in random layouts, read back exactly or get a question."""

import csv
import datetime
import io
import random
from itertools import product
from typing import NamedTuple

import pytest

from readers.cells.names import Vocabulary
from readers.labs_and_logs.events import read_events
from readers.tables.by_hand import check_layout, suggest_layout
from tests.facilities.importing.helpers import workbook

PLACES = {"inlet": "Inlet", "zone-1": "Zone 1", "zone-2": "Zone 2", "outlet": "Effluent"}
COMPOUNDS = {"67-56-1": "Methanol", "78-93-3": "MEK", "75-07-0": "Acetaldehyde"}
DAYS = [datetime.date(2025, 9, day) for day in (15, 16, 17)]
# For a non-detect, the heading of a flag's column, the flag, and the text of the result.
MARKS = [
    *((None, None, text) for text in ("<{}", "< {}", "{} U", "ND ({})", "ND<{}", "<{} UJ")),
    *((name, flag, "{}") for name in ("Q", "Qual", "Flag") for flag in ("U", "<", "ND", "UJ")),
    ("Detected", "N", "{}"),
    ("Non-detect", "Y", "{}"),
    ("Code", "U", "{}"),
    ("", "U", "{}"),
]
UNKNOWN_FLAGS = ("Code", "")


class Known(NamedTuple):
    date: datetime.date
    place: str
    compound: str
    number: float  # the limit, for a non-detect
    detected: bool


class Writer:
    def __init__(self, seed):
        chance = self.chance = random.Random(seed)
        self.days = DAYS[: chance.randint(1, 3)]
        self.places = chance.sample(list(PLACES), chance.randint(2, 4))
        self.compounds = chance.sample(list(COMPOUNDS), chance.randint(1, 3))
        self.flag_name, self.flag, self.absent_text = chance.choice(MARKS)
        self.flag_leads = chance.random() < 0.3
        self.has_limits = chance.random() < 0.5
        self.date_format = chance.choice(["%Y-%m-%d", "%m/%d/%Y", "%d-%b-%y"])
        self.known = {
            key: Known(*key, chance.randint(1, 9000) / 20, chance.random() < 0.6)
            for key in product(self.days, self.places, self.compounds)
        }

    def date(self, day):
        return day.strftime(self.date_format)

    def shuffled(self, items):
        return self.chance.sample(list(items), len(items))

    def block(self, value, flag, limit):
        """The cells of one result, or their headings."""
        flags = [] if self.flag_name is None else [flag]
        cells = [*flags, value] if self.flag_leads else [value, *flags]
        return [*cells, limit] if self.has_limits else cells

    def headings(self, value, owner=""):
        flag = f"{owner} {self.flag_name}".strip() if self.flag_name else ""
        return self.block(value, flag, f"{owner} MDL".strip())

    def cells(self, *key):
        each = self.known[key]
        present = {"Detected": "Y", "Non-detect": "N"}.get(self.flag_name, "")
        if each.detected:
            return self.block(f"{each.number:g}", present, "0.01")
        return self.block(self.absent_text.format(each.number), self.flag, each.number)

    def over(self, name):
        """A name over a block of columns: over all of them, or over any one."""
        width = len(self.headings(""))
        at = self.label_at % (width + 1)
        return [name if at in (index, width) else "" for index in range(width)]

    def long(self):
        rows = [["Sample date", "Location", "Analyte", "Units", *self.headings("Result")]]
        for day, place, compound in self.shuffled(self.known):
            names = [self.date(day), PLACES[place], COMPOUNDS[compound], "mg/L"]
            rows.append([*names, *self.cells(day, place, compound)])
        order = self.shuffled(range(len(rows[0])))
        return [[row[index] for index in order] for row in rows]

    def by_location(self):
        is_named = self.chance.random() < 0.5
        names = [PLACES[place] for place in self.places]
        header = [h for name in names for h in self.headings(name, name if is_named else "")]
        return [["Date", "Compound", "Units", *header]] + [
            [self.date(day), COMPOUNDS[compound], "mg/L"]
            + [cell for place in self.places for cell in self.cells(day, place, compound)]
            for day, compound in product(self.days, self.compounds)
        ]

    def by_compound(self):
        is_named = self.chance.random() < 0.5
        names = [COMPOUNDS[compound] for compound in self.compounds]
        header = [h for n in names for h in self.headings(f"{n} (mg/L)", n if is_named else "")]
        return [["Date", "Location", *header]] + [
            [self.date(day), PLACES[place]]
            + [cell for compound in self.compounds for cell in self.cells(day, place, compound)]
            for day, place in product(self.days, self.places)
        ]

    def both_in_the_heading(self):
        pairs = self.shuffled(list(product(self.places, self.compounds)))
        names = [f"{PLACES[place]} {COMPOUNDS[compound]}" for place, compound in pairs]
        is_named = self.chance.random() < 0.5
        header = [h for n in names for h in self.headings(f"{n} (mg/L)", n if is_named else "")]
        rows = [["Date", *header]] + [
            [self.date(day), *(cell for pair in pairs for cell in self.cells(day, *pair))]
            for day in self.days
        ]
        if is_named and self.flag_name not in UNKNOWN_FLAGS:
            order = self.shuffled(range(len(rows[0])))
            return [[row[index] for index in order] for row in rows]
        return rows

    def summary(self):
        """Locations repeat, once for each day."""
        samples = self.shuffled(list(product(self.days, self.places)))
        self.label_at = self.chance.randrange(12)
        above = [
            ["Sample ID", "", *(c for _, place in samples for c in self.over(PLACES[place]))],
            ["Date sampled", "", *(c for day, _ in samples for c in self.over(self.date(day)))],
            ["Lab ID", "", *(c for n in range(len(samples)) for c in self.over(f"L-{n}"))],
        ]
        header = ["Analyte", "Units", *self.headings("Result") * len(samples)]
        return [*self.shuffled(above), header] + [
            [COMPOUNDS[compound], "mg/L"]
            + [cell for sample in samples for cell in self.cells(*sample, compound)]
            for compound in self.compounds
        ]

    def by_day(self):
        header = [h for day in self.days for h in self.headings(self.date(day))]
        return [["Location", "Parameter", "Units", *header]] + [
            [PLACES[place], COMPOUNDS[compound], "mg/L"]
            + [cell for day in self.days for cell in self.cells(day, place, compound)]
            for place, compound in product(self.places, self.compounds)
        ]

    def saved(self, rows):
        if self.chance.random() < 0.3:
            rows = [["Made-up results"], [], *rows]
        if self.chance.random() < 0.1:
            return workbook(Results=rows)
        text = io.StringIO()
        csv.writer(text, delimiter=self.chance.choice(",\t|")).writerows(rows)
        return text.getvalue().encode()


def found(parsed):
    assert {result.unit for result in parsed.results} == {"mg/L"}
    return sorted(
        Known(r.date, r.location, r.compound, r.value if r.detected else r.mdl.number, r.detected)
        for r in parsed.results
    )


SHAPES = ["long", "by_location", "by_compound", "both_in_the_heading", "summary", "by_day"]


@pytest.mark.parametrize("shape", SHAPES)
def test_results_read_back_exactly_or_get_a_question(shape):
    vocabulary = Vocabulary()
    for seed in range(80):
        writer = Writer(f"{shape} {seed}")
        rows = getattr(writer, shape)()
        data, known = writer.saved(rows), sorted(writer.known.values())
        parsed = read_events(data, {}, vocabulary)
        if parsed.interview.open and writer.flag_name in UNKNOWN_FLAGS:
            keys = [q.key for q in parsed.interview.open if q.topic in ("column", "unnamed")]
            parsed = read_events(data, dict.fromkeys(keys, "Qualifier"), vocabulary)
            assert parsed.interview.open or parsed.problems or found(parsed) == known, rows
            continue
        assert (parsed.interview.open, parsed.problems) == ([], []), rows
        assert found(parsed) == known, rows
        if seed % 4 == 0:  # a person who accepts the suggested layout gets the same
            layout = check_layout(data, suggest_layout(data, vocabulary), vocabulary)
            assert found(read_events(data, {}, vocabulary, layout)) == known, (rows, layout)
