"""The one kind of table that the PDF prints. Whatever is not marked as markup is escaped here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import TypeVar

T = TypeVar("T")
PAGE_WIDTH = 528  # points, between the margins


@dataclass(frozen=True, slots=True)
class Cell:
    markup: str
    style: str = ""
    span: int = 1

    def html(self, tag: str) -> str:
        style = f' class="{self.style}"' if self.style else ""
        span = f' colspan="{self.span}"' if self.span > 1 else ""
        return f"<{tag}{style}{span}>{self.markup}</{tag}>"


def text(content: object, style: str = "", span: int = 1) -> Cell:
    return Cell(escape(str(content)).replace("\n", "<br>"), style, span)


def number(content: str) -> Cell:
    return text(content or "—", "n")


@dataclass(slots=True)
class Table:
    """Widths are in points; the one column of width 0 takes the rest."""

    widths: Sequence[int]
    head: Sequence[Cell] = ()
    rows: list[Sequence[Cell]] = field(default_factory=list)

    def html(self) -> str:
        if not self.rows:
            return ""
        columns = "".join(f'<col style="width:{w}pt">' if w else "<col>" for w in self.widths)
        head = f"<thead>{_row(self.head, 'th')}</thead>" if self.head else ""
        body = "".join(_row(row, "td") for row in self.rows)
        return f"<table><colgroup>{columns}</colgroup>{head}<tbody>{body}</tbody></table>"


def _row(cells: Sequence[Cell], tag: str) -> str:
    start = '<tr class="heading">' if cells[0].style == "s" else "<tr>"
    return f"{start}{''.join(cell.html(tag) for cell in cells)}</tr>"


def chunks(items: Sequence[T], most: int) -> Iterator[Sequence[T]]:
    """As few pieces as hold the items, of even size."""
    pieces = -(-len(items) // most)
    size = -(-len(items) // pieces) if pieces else 1
    return (items[start : start + size] for start in range(0, len(items), size))


def matrix(
    corner: str,
    row_heads: Sequence[str],
    columns: Sequence[tuple[str, Sequence[str]]],
    head_width: int = 0,
) -> str:
    """Columns of figures under markup headings, without the blank ones, split to fit the page."""
    filled = [(head, cells) for head, cells in columns if any(cells)]
    tables = []
    for part in chunks(filled, 8):
        width = min(84, (PAGE_WIDTH - (head_width or 62)) // len(part))
        table = Table(
            [0, *[width] * len(part)], [text(corner), *(Cell(head, "n") for head, _ in part)]
        )
        for index, row_head in enumerate(row_heads):
            table.rows.append([text(row_head), *(number(cells[index]) for _, cells in part)])
        tables.append(table.html())
    return "".join(tables)
