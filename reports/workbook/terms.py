"""Pieces of spreadsheet formulas. An empty line is "" in a workbook; a missing or barred one is #N/A."""

from dataclasses import dataclass

from measures.numbers import exact

NEVER, ALWAYS = "FALSE", "TRUE"
COMPARISON, SUM, PRODUCT, POWER, ATOM = range(5)


@dataclass(frozen=True, slots=True)
class Term:
    """`text` may be evaluated only where `empty` is false."""

    text: str
    empty: str = NEVER
    binding: int = ATOM
    is_cell: bool = False

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def or_else(self, fallback: str) -> str:
        return choose(self.empty, fallback, self.text)


NOTHING = Term('""', ALWAYS)


def literal(plain: float | bool | str) -> Term:
    if isinstance(plain, bool):
        return Term(ALWAYS if plain else NEVER)
    if isinstance(plain, str):
        # Excel limits one quoted text to 255 characters.
        pieces = [
            plain[start : start + 120].replace('"', '""')
            for start in range(0, len(plain) or 1, 120)
        ]
        return Term(
            "&".join(f'"{piece}"' for piece in pieces),
            binding=ATOM if len(pieces) == 1 else COMPARISON,
        )
    return Term(exact(plain).upper(), binding=SUM if plain < 0 else ATOM)


def choose(test: str, yes: str, no: str) -> str:
    if test == ALWAYS or yes == no:
        return yes
    if test == NEVER:
        return no
    return test if (yes, no) == (ALWAYS, NEVER) else f"IF({test},{yes},{no})"


def any_of(*tests: str) -> str:
    live = list(dict.fromkeys(test for test in tests if test != NEVER))
    if ALWAYS in live:
        return ALWAYS
    return f"OR({','.join(live)})" if len(live) > 1 else live[0] if live else NEVER


def branch(test: Term, yes: Term, no: Term) -> Term:
    empty = choose(test.empty, ALWAYS, choose(test.text, yes.empty, no.empty))
    if test.text in (ALWAYS, NEVER):
        taken = yes if test.text == ALWAYS else no
        return Term(taken.text, empty, taken.binding)
    return Term(f"IF({test.text},{yes.text},{no.text})", empty)
