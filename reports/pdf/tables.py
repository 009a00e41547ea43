"""The one kind of table that the PDF prints. Whatever is not marked as markup is escaped here."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape, unescape
from typing import TypeVar

from reports.pdf.tabbing import PADDING, tabbed, width

T = TypeVar("T")
PAGE_WIDTH = 528  # points, between the margins
_WRAPPED_COLUMN = 132  # a wider column is cut to this where the page is full
_BOLD = 1.14  # how much wider a heading is than plain text
_HEADING_LINES = 3
_FEWEST_TO_FOLD = 8
_LONGEST_UNBROKEN = 700  # characters in a cell; a longer one may run on to the next page


@dataclass(frozen=True, slots=True)
class Cell:
    markup: str
    style: str = ""
    span: int = 1

    def html(self, tag: str) -> str:
        style = f' class="{self.style}"' if self.style else ""
        span = f' colspan="{self.span}"' if self.span > 1 else ""
        return f"<{tag}{style}{span}>{self.markup}</{tag}>"

    @property
    def plain(self) -> str:
        return unescape(re.sub("<[^>]*>", "", self.markup.replace("<br>", " ")))


def text(content: object, style: str = "", span: int = 1) -> Cell:
    return Cell(escape(str(content)).replace("\n", "<br>"), style, span)


def number(content: str) -> Cell:
    return text(content or "—", "n")


@dataclass(slots=True)
class Table:
    """Widths are in points; a column of width 0 takes the rest of the page."""

    widths: Sequence[int]
    head: Sequence[Cell] = ()
    rows: list[Sequence[Cell]] = field(default_factory=list)
    title: str = ""  # markup, repeated with the headings on every page

    def html(self) -> str:
        if not self.rows:
            return ""
        widths = [each or PAGE_WIDTH - sum(self.widths) for each in self.widths]
        columns = "".join(f'<col style="width:{each}pt">' for each in widths)
        heads = ([Cell(self.title, "title", len(widths))] if self.title else [], self.head)
        head = "".join(_row(row, "th") for row in heads if row)
        head = head and f"<thead>{head}</thead>"
        body = "".join(_tabbed_row(row, widths) or _row(row, "td") for row in self.rows)
        return (
            f'<table style="width:{sum(widths)}pt"><colgroup>{columns}</colgroup>'
            f"{head}<tbody>{body}</tbody></table>"
        )


def _row(cells: Sequence[Cell], tag: str) -> str:
    start = '<tr class="heading">' if cells[0].style == "s" else "<tr>"
    if any(len(cell.markup) > _LONGEST_UNBROKEN for cell in cells):
        start = '<tr class="long">'
    return f"{start}{''.join(cell.html(tag) for cell in cells)}</tr>"


def _tabbed_row(cells: Sequence[Cell], widths: Sequence[int]) -> str:
    if len(cells) < 3 or len(cells) != len(widths):
        return ""
    if any(cell.style not in ("", "n") or "<" in cell.markup for cell in cells):
        return ""
    line = tabbed([(unescape(cell.markup), cell.style == "n") for cell in cells], widths)
    return f'<tr><td class="tabbed" colspan="{len(cells)}">{escape(line)}</td></tr>' if line else ""


@dataclass(frozen=True)
class Column:
    head: str  # markup
    cells: Sequence[Cell]

    @cached_property
    def width(self) -> int:
        """That at which nothing wraps but the heading."""
        head = Cell(self.head).plain
        of_head = max([width(head) / _HEADING_LINES, *map(width, head.split(" "))]) * _BOLD
        of_cells = max(
            (
                width(cell.plain) * (1 if cell.style in ("", "n") else _BOLD)
                for cell in set(self.cells)
            ),
            default=0,
        )
        return math.ceil(max(of_head, of_cells)) + 2 * PADDING + 1

    @property
    def heading(self) -> Cell:
        return Cell(self.head, "n" if self.cells[0].style.startswith("n") else "")


def words(head: str, cells: Sequence[object]) -> Column:
    return Column(escape(head), [text(cell) for cell in cells])


def figures(head: str, cells: Sequence[str]) -> list[Column]:
    """A column under a markup heading, unless it is blank."""
    return [Column(head, [number(cell) for cell in cells])] if any(cells) else []


def grid(names: Sequence[Column], columns: Sequence[Column], title: str = "") -> str:
    """Columns as wide as their contents, in as many tables as that takes; each repeats the `names`."""
    if not columns or not columns[0].cells:
        return ""
    named = [(column, min(column.width, _WRAPPED_COLUMN)) for column in names]
    room = PAGE_WIDTH - sum(each for _, each in named)
    parts: list[list[tuple[Column, int]]] = [[]]
    for column in columns:
        needed = min(column.width, _WRAPPED_COLUMN)
        if parts[-1] and sum(each for _, each in parts[-1]) + needed > room:
            parts.append([])
        parts[-1].append((column, needed))
    further = title and f"{title}: further columns"
    return "".join(_fitted(named + part, further if n else title) for n, part in enumerate(parts))


def _fitted(sized: Sequence[tuple[Column, int]], title: str) -> str:
    """A long, narrow table is folded, so that its pieces stand side by side."""
    rows = list(zip(*(column.cells for column, _ in sized), strict=True))
    gutter, across = 12, sum(each for _, each in sized)
    folds = max(1, min((PAGE_WIDTH + gutter) // (across + gutter), len(rows) // _FEWEST_TO_FOLD))
    left, widths = (PAGE_WIDTH + gutter) // folds - gutter - across, []
    for column, least in sized:
        widths.append(min(column.width, least + left))
        left -= widths[-1] - least
    spare = min(24, left // len(sized))
    depth, blank = math.ceil(len(rows) / folds), Cell("")
    rows += [(blank,) * len(sized)] * (depth * folds - len(rows))

    def across_the_page(pieces: Sequence[Sequence[T]], between: T) -> list[T]:
        return [item for piece in pieces for item in (between, *piece)][1:]

    return Table(
        across_the_page([[each + spare for each in widths]] * folds, gutter),
        across_the_page([[column.heading for column, _ in sized]] * folds, Cell("", "gutter")),
        [across_the_page(rows[start::depth], blank) for start in range(depth)],
        title,
    ).html()
