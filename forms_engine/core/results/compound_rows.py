"""The table of an evaluation's compounds, where it has several."""

from dataclasses import dataclass

from forms_engine.core.results.result import Fate, Result
from forms_engine.core.values.value import Value


@dataclass(frozen=True, slots=True)
class CompoundRow:
    fate: Fate
    mass_flow: Value  # into the unit, as the form of Fbio has it

    @property
    def values(self) -> tuple[Value, ...]:
        """In the order of parts/compound_heads.html."""
        return self.mass_flow, self.fate.fbio, self.fate.fe, self.fate.fr


def compound_rows(result: Result) -> list[CompoundRow]:
    """None for a single compound, whose fbio is the evaluation's."""
    sheet = result.overall_fbio.sheet if result.overall_fbio else None
    if sheet is None:
        return []
    fates = [fate for fate in result.fates if fate.event is None]
    return [CompoundRow(*pair) for pair in zip(fates, sheet.column("M"), strict=True)]
