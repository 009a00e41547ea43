"""An excursion in words, the same on its page, in mail and in a download."""

from forms_engine.methods.monitoring.excursions import Excursion
from forms_engine.methods.monitoring.terms import range_words
from forms_engine.methods.monitoring.timeline import Breach
from measures.numbers import show_against
from measures.units import pretty


def breach_words(breach: Breach) -> str:
    """`MLVSS was 104 mg/L on 2025-10-18; its range is at least 120 mg/L.`"""
    limits, parameter = breach.limits, breach.parameter
    number = show_against(breach.number, (limits.minimum, limits.maximum))
    amount = f"{number} {pretty(parameter.unit)}".strip()
    what = {
        "day": f"was {amount} on {breach.date}",
        "rolling": f"averaged {amount} over the {limits.days} days to {breach.date}",
        "month": f"averaged {amount} in {breach.date:%B %Y}",
    }[limits.averaging]
    return f"{parameter.name} {what}; its range is {range_words(limits, parameter.unit)}."


def is_explained(excursion: Excursion) -> bool:
    return any(note.action.strip() for note in excursion.notes)
