"""What the treatment before the unit, such as a steam stripper, adds to the actual removal."""

from collections.abc import Sequence

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.limits.subpart_g.required_removal import carried, stream_mass
from forms_engine.methods.limits.subpart_g.series_forms import PROCESS_FLOWS, PROCESS_MASSES, SERIES
from measures.compounds import Compound

_RUN = ", run "


class EarlierTreatment:
    """The forms of the test. `counted` are the compounds that the limit is on."""

    def __init__(self, book: Book, counted: set[Compound], evaluated: Sequence[Compound]) -> None:
        self.book, self.choice = book, book.fill(SERIES)
        way, tests = self.choice["way"], self.choice["tests"]
        self.across = book.decide("The series is tested as a whole", "way == 'across'", way=way)
        treated = {c for _, stream, c in carried(book) if stream.pretreated and c in counted}
        # A compound with no fbio would pass for wholly removed by a series that it only entered.
        tested = treated.intersection(evaluated) if self.across else treated
        self.compounds = sorted(tested, key=lambda compound: compound.name)
        self.lacking = [] if tests.known else [tests]
        numbers = range(1, int(tests.number or 0) + 1) if self.compounds else ()
        self.processes = [sheet for number in numbers if (sheet := self._process(number))]

    def _process(self, number: int) -> Sheet | None:
        book, way = self.book, self.choice["way"]
        scope = Scope(part=f"process-{number}" if number > 1 else "")
        flows = book.fill(PROCESS_FLOWS, scope, {"way": way})
        if not flows["runs"].known:
            self.lacking.append(flows["runs"])
            return None
        cells = [(c, n, run) for c in self.compounds for n, run in enumerate(flows.rows, 1)]
        return book.fill(
            PROCESS_MASSES,
            scope,
            {"way": way, "method_305": flows["method_305"], "runs": flows["runs"]},
            [
                {
                    "flow_in": run["inlet"],
                    "flow_out": run["outlet"],
                    "Fm": book.record.compound(c, "fm"),
                }
                for c, _, run in cells
            ],
            row_labels=[f"{compound.name}{_RUN}{n}" for compound, n, _ in cells],
        )

    def links(self, counted: set[Compound]) -> dict[str, Value]:
        """For the limit's form."""
        links = {"way": self.choice["way"]}
        if self.lacking:
            waiting = self.book.calc(
                "The test before the unit", "kg/hr", "total(tests)", tests=self.lacking
            )
            return links | {"first_inlet": waiting, "before": waiting}
        if self.across:
            return links | {
                "first_inlet": self._sum(
                    "Mass flow entering the first process", counted, "total(entering) / runs"
                )
            }
        return links | {"before": self.removed(counted)}

    def removed(self, compounds: set[Compound]) -> Value:
        if self.across or self.lacking:
            return absent("Not tested across each process", "kg/hr")
        return self._sum(
            "Mass removed before the unit", compounds, "(total(entering) - total(leaving)) / runs"
        )

    def _sum(self, label: str, compounds: set[Compound], text: str) -> Value:
        chosen = [compound for compound in self.compounds if compound in compounds]
        if not chosen:
            return constant(0, "kg/hr", label, "No treated stream carries these compounds.")
        if len(chosen) == len(self.compounds):
            parts = [sheet["entering" if self.across else "removed"] for sheet in self.processes]
        else:
            parts = [
                self.book.calc(
                    sheet.scope.qualify(f"{label}: {'; '.join(c.name for c in chosen)}"),
                    "kg/hr",
                    text,
                    entering=_cells(sheet, "mass_in", chosen),
                    leaving=_cells(sheet, "mass_out", chosen),
                    runs=sheet["runs"],
                )
                for sheet in self.processes
            ]
        return (
            parts[0]
            if len(parts) == 1
            else self.book.calc(label, "kg/hr", "total(processes)", processes=parts)
        )

    def joining(self, evaluated: Sequence[Compound]) -> list[Value]:
        """What a test across the whole series misses: streams that skip its first process."""
        return [
            stream_mass(self.book, number, compound)
            for number, stream, compound in carried(self.book)
            if self.across and not stream.pretreated and compound in evaluated
        ]


def by_compound(process: Sheet, column: str) -> dict[str, list[Value]]:
    """The cells of a column, run by run, under each compound's name."""
    found: dict[str, list[Value]] = {}
    for label, row in zip(process.row_labels, process.rows, strict=False):
        found.setdefault(label.rpartition(_RUN)[0], []).append(row[column])
    return found


def _cells(process: Sheet, column: str, compounds: Sequence[Compound]) -> list[Value]:
    runs = by_compound(process, column)
    return [cell for compound in compounds for cell in runs[compound.name]]
