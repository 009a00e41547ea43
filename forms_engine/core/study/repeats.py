"""Refusing a thing that a study gives twice, since one would hide the other."""

from collections import Counter
from collections.abc import Hashable, Iterable

from measures.errors import InputError


def check_once(items: Iterable[Hashable], what: str) -> None:
    for item, times in Counter(items).items():
        if times > 1:
            raise InputError(f"{what} {item} is given {times} times.")
