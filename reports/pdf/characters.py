"""Characters that Fbio's font lacks. None is ever printed as an empty box."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from reports.pdf.typesetting import FONTS, lay_out

# Word keeps a character of the Symbol font at U+F000 plus its place in that font.
_SYMBOL_FONT = {
    chr(0xF000 + ord(place)): meant
    for places, meanings in (
        ("abcdefghiklmnopqrstuwxyz", "αβχδεφγηικλµνοπθρστυωξψζ"),
        ("DFGLPQSWXY", "ΔΦΓΛΠΘΣΩΞΨ"),
        (" %()+,-./0123456789<=>", " %()+,−./0123456789<=>"),
        ("\xa3\xae\xb0\xb1\xb3\xb4\xb7\xb8\xb9\xbb", "≤→°±≥×•÷≠≈"),
    )
    for place, meant in zip(places, meanings, strict=True)
}
_AROUND = 20  # characters of a text that are quoted on each side


@dataclass(frozen=True, slots=True)
class Substitution:
    """A text that the PDF cannot print as it was typed."""

    typed: str
    printed: str


def printable(text: str) -> str:
    """Word's symbols as what they stand for, and what no font has as its code: [U+738B]."""
    return text.translate(_stand_ins(text))


def substitutions(texts: Iterable[str]) -> list[Substitution]:
    """Each passage that `printable` would alter, with enough around it to be recognized."""
    distinct = list(dict.fromkeys(texts))
    stand_ins = _stand_ins("".join(distinct))
    if not stand_ins:
        return []
    altered = re.escape("".join(map(chr, stand_ins)))
    passage = re.compile(f".{{0,{_AROUND}}}[{altered}].{{0,{_AROUND}}}")
    found = dict.fromkeys(each for text in distinct for each in passage.findall(text))
    return [Substitution(typed, typed.translate(stand_ins)) for typed in found]


def _stand_ins(text: str) -> dict[int, str]:
    unusual = {c for c in set(text) if not " " <= c <= "~" and c not in "\t\n\r"}
    lacking = {c for c in unusual if ord(c) not in _shipped()}
    symbols = {ord(c): _SYMBOL_FONT[c] for c in lacking if c in _SYMBOL_FONT}
    others = "".join(sorted(c for c in lacking if c not in _SYMBOL_FONT))
    return symbols | {code: f"[U+{code:04X}]" for code in _in_no_font(others)}


@cache
def _shipped() -> frozenset[int]:
    """Those in both the regular and the bold face."""
    from fontTools.ttLib import TTFont

    faces = []
    for path in FONTS.values():
        with TTFont(path, lazy=True) as font:
            faces.append(frozenset(font.getBestCmap()))
    return frozenset.intersection(*faces)


@lru_cache(maxsize=32)
def _in_no_font(characters: str) -> frozenset[int]:
    """Pango falls back on the machine's own fonts, so only setting the characters can tell."""
    # A private-use character means something else in every font that has it.
    private = {ord(c) for c in characters if "\ue000" <= c <= "\uf8ff" or c >= "\U000f0000"}
    tried = " ".join(c for c in characters if ord(c) not in private)
    if not tried:
        return frozenset(private)
    document = lay_out(f"<p>{tried} <b>{tried}</b>", 'p { font-family: "Fbio Sans" }')
    document.write_pdf()
    return frozenset(private.union(*(font.missing for font in document.fonts.values())))
