"""Forms and procedures are found by themselves, wherever in this package they are declared."""

import importlib
import pkgutil
from typing import TypeVar

from forms_engine import methods

T = TypeVar("T")


def declared(kind: type[T]) -> list[T]:
    """Each one once, however many modules import it. A private name keeps a variant out."""
    found = {
        id(item): item
        for module in pkgutil.walk_packages(methods.__path__, f"{methods.__name__}.")
        for name, item in vars(importlib.import_module(module.name)).items()
        if isinstance(item, kind) and not name.startswith("_")
    }
    return list(found.values())
