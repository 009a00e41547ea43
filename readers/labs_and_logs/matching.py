"""Settling which location, compound and unit a name stands for, by asking where it is not plain."""

from measures import units
from readers.cells.figures import FIGURES
from readers.cells.names import Vocabulary, cas_number
from readers.cells.table import fold, quoted
from readers.parsed import QC, SKIP, Choices, Interview, SetAside, Waiting

NOT_SAMPLED_HERE = ((SKIP, "Not part of this unit: skip it"), (QC, "Quality control: set it aside"))
LIMIT_KINDS = (("mdl", "The method detection limit"), ("reporting_limit", "The reporting limit"))
WHOLE_UNIT = "unit"


class Matcher:
    def __init__(self, vocabulary: Vocabulary, interview: Interview) -> None:
        self.vocabulary, self.interview = vocabulary, interview
        self._locations: dict[str, str | None] = {}
        self._subjects: dict[tuple[str, str], str | None] = {}
        self._units: dict[tuple[str, str], str | None] = {}
        self._location_choices = location_choices(vocabulary)
        self._compound_choices = compound_choices(vocabulary)

    def location(self, name: str) -> str | None:
        if name not in self._locations:
            self._locations[name] = self._ask_location(name)
        answer = self._locations[name]
        if answer == SKIP:
            raise SetAside(f"{quoted(name)} is not part of this unit.")
        if answer == QC:
            raise SetAside(f"Quality control: {quoted(name)}.", is_qc=True)
        return answer

    def _ask_location(self, name: str) -> str | None:
        if not name:
            text = "The file names no location. Where were its samples taken?"
            return self.interview.ask(
                "location", "Location", text, self.vocabulary.location_choices
            )
        plain = self.vocabulary.location(name)
        text = f"Which location is {quoted(name)}?"
        if plain and plain not in self.vocabulary.locations:
            text, plain = f"This unit has no {quoted(name)}. Which location is it?", None
        key = f"location:{fold(name) or name}"
        return self.interview.ask(key, name, text, self._location_choices, plain)

    def place_of_tag(self, tag: str, subject: str) -> str:
        """Where a historian's tag measures, as a location's name; empty for the whole unit."""
        figure = self.vocabulary.figures.get(subject)
        by_inlet = subject == "flow" and self.vocabulary.inlet_names
        if figure and not (figure.of_zone or by_inlet):
            return ""
        whole = (
            [(WHOLE_UNIT, "The whole unit")] if figure and figure.of_unit and not by_inlet else []
        )
        text = f"Where does {quoted(tag)} measure?"
        answer = self.interview.ask(
            f"location:{fold(tag)}", tag, text, [*whole, *self._location_choices]
        )
        if answer is None:
            raise Waiting
        return "" if answer == WHOLE_UNIT else tag

    def subject(self, name: str, cas: str, *, is_tag: bool = False) -> str | None:
        """The key of a compound, or of an operating figure that a laboratory measured."""
        if (name, cas) not in self._subjects:
            self._subjects[name, cas] = self._ask_subject(name, cas, is_tag)
        if self._subjects[name, cas] == SKIP:
            raise SetAside(f"{quoted(name or cas)} is not needed.")
        return self._subjects[name, cas]

    def _ask_subject(self, name: str, cas: str, is_tag: bool) -> str | None:
        vocabulary = self.vocabulary
        if not name and not cas:
            text = "The file names no compound. Which one was measured?"
            return self.interview.ask("compound", "Compound", text, vocabulary.compound_choices)
        by_name, by_cas = vocabulary.compound_by_name(name), vocabulary.compound_by_cas(cas)
        label, key = name or cas, f"compound:{fold(name or cas)}"
        if by_name and cas_number(cas) and by_cas != by_name and vocabulary.compounds[by_name].cas:
            label, key = f"{name}, CAS {cas}", key + fold(cas)
            text = f"{quoted(name)} does not have the CAS number {cas}. Which compound is it?"
        elif known := by_cas or by_name:
            return known
        elif (figure := vocabulary.figure(name)) and vocabulary.figures[figure].is_measured:
            if figure in FIGURES or key not in self.interview.answers:
                return figure
            text = f"What does {quoted(label)} measure?"  # an earlier answer, such as to skip it, holds
        else:
            text = (
                f"What does {quoted(label)} measure?"
                if is_tag
                else f"Which compound is {quoted(label)}?"
            )
        return self.interview.ask(key, label, text, self._compound_choices)

    def stated_limit(self) -> str:
        """Which limit the 0.5 of `<0.5` is, in a row that gives no other."""
        text = "Which limit is the number in a non-detect such as <0.5?"
        usual = self.vocabulary.non_detect_level
        return self.interview.ask("limit:stated", "<0.5", text, LIMIT_KINDS, usual) or usual

    def unit(self, written: str, kind: str, column: str) -> str:
        """`column` is the heading, by which the answer to a missing unit is remembered."""
        if (written, kind) not in self._units:
            self._units[written, kind] = units.find_unit(written, kind)
        if known := self._units[written, kind]:
            return known
        if written:
            subject = written
            text = (
                f"{quoted(written)} is not a known unit of {kind}. Is it the same as one of these?"
            )
        else:
            subject, text = column, f"The column {quoted(column)} gives no unit. Which is it?"
        key = f"unit:{fold(subject) or subject}"
        if written or kind != "concentration":
            key += f":{fold(kind)}"
        answer = self.interview.ask(key, subject, text, unit_choices(kind))
        if answer is None:
            raise Waiting
        if answer == SKIP:
            raise SetAside(f"{quoted(subject)} has no usable unit.")
        return answer


def location_choices(vocabulary: Vocabulary) -> Choices:
    return [*vocabulary.location_choices, *NOT_SAMPLED_HERE]


def compound_choices(vocabulary: Vocabulary) -> Choices:
    figures = ((key, each.label) for key, each in vocabulary.figures.items() if each.is_measured)
    return [(SKIP, "Not needed: skip it"), *figures, *vocabulary.compound_choices]


def unit_choices(kind: str) -> Choices:
    return [*units.choices(kind), (SKIP, "None of these: skip the values")]
