"""Sets a row of plain cells as one line of text, padded to its columns with spaces of known width.

WeasyPrint spends its time box by box, so a row of twelve figures is then as quick as one cell.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

SIZE = 8  # points; report.css gives such rows this size, and no kerning or ligatures
PADDING = 3  # points on each side of a cell
_FONT = Path(__file__).parent / "fonts" / "DejaVuSansCondensed.ttf"
_SPACES = "\u2003 \u200a"  # em, word and hair


@cache
def _advances() -> dict[str, float]:
    """Of the characters that run left to right, and take the same room whatever their neighbours."""
    from fontTools.ttLib import TTFont

    with TTFont(_FONT, lazy=True) as font:
        scale, metrics = SIZE / font["head"].unitsPerEm, font["hmtx"]
        return {
            chr(code): metrics[glyph][0] * scale
            for code, glyph in font.getBestCmap().items()
            if (code < 0x530 or 0x2000 <= code < 0x2300) and code != 0xAD and metrics[glyph][0]
        }


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    """In points. A character that cannot be measured counts as a wide one."""
    advances = _advances()
    return sum(advances.get(character, SIZE) for character in text)


def tabbed(cells: Sequence[tuple[str, bool]], widths: Sequence[float]) -> str | None:
    """Each cell is its text, and whether it is set flush right. None if one cannot be set so."""
    if not _advances().keys() >= set("".join(text for text, _ in cells)):
        return None
    wrapped = [
        _wrap(text, room - 2 * PADDING) for (text, _), room in zip(cells, widths, strict=True)
    ]
    if not all(wrapped):
        return None
    lines = []
    for index in range(max(map(len, wrapped))):
        line, reached, left = "", 0.0, 0.0
        for pieces, (_, right), room in zip(wrapped, cells, widths, strict=True):
            if index < len(pieces) and (piece := pieces[index]):
                start = left + (room - 2 * PADDING - width(piece) if right else 0)
                gap = _gap(round(start - reached, 1))
                line += gap + piece
                reached += width(gap) + width(piece)
            left += room
        lines.append(line)
    return "\n".join(lines)


def _wrap(text: str, room: float) -> list[str]:
    """Nothing if a word is too long."""
    if width(text) <= room:
        return [text]
    lines: list[str] = []
    for word in text.split(" "):
        if width(word) > room:
            return []
        if lines and width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


@cache
def _gap(points: float) -> str:
    gap, points = "", points + width(_SPACES[-1]) / 2
    for space in _SPACES:
        count = max(0, int(points // width(space)))
        gap, points = gap + space * count, points - count * width(space)
    return gap
