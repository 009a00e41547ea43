"""The compounds that a facility can use: the table's, and its own."""

from dataclasses import replace
from typing import Any

from facilities.models import Facility
from measures.compounds import SOURCES, Compound, listed_compounds


def compounds_for(facility: Facility) -> dict[str, Compound]:
    """By key, in one query. A facility's figures fill only what the table leaves blank."""
    compounds = dict(listed_compounds())
    for own in facility.compounds.all():
        known = compounds.get(own.key) or Compound(own.key, own.name, own.cas)
        supplied: dict[str, Any] = {
            name: value for name, value in own.figures().items() if getattr(known, name) is None
        }
        compounds[own.key] = replace(known, source=own.source, **supplied)
    return compounds


def open_figures(key: str) -> list[str]:
    """The figures that a facility may supply. Table 37 has no K1 for a list 2 compound."""
    listed = listed_compounds().get(key)
    blank = [name for name in SOURCES if getattr(listed, name, None) is None]
    on_list_2 = listed and listed.table_36_list == 2
    return [name for name in blank if not (on_list_2 and name == "table_37_k1")]


def compound_choices(compounds: dict[str, Compound]) -> list[tuple[str, str]]:
    return sorted(((key, each.name) for key, each in compounds.items()), key=lambda c: c[1].lower())
