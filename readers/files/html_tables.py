"""Tables in a web page, which laboratory portals hand out under the name .xls."""

from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser

from readers import limits
from readers.cells.table import Row, Table
from readers.files.delimited import open_text

# The second name of each pair is from Excel's 2003 XML format, which has the same shape.
_ROWS = ("tr", "row")
_CELLS = ("td", "th", "cell")


class _RowParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.finished: list[list[str]] = []
        self._row: list[str] | None = None
        self._text: list[str] | None = None
        self._span = (1, 1)
        self._hanging: dict[int, tuple[str, int]] = {}  # column: text, and rows it still covers

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _ROWS:
            self.end_row()
            self._row = []
        elif tag in _CELLS and self._row is not None:
            self._end_cell()
            sizes = {
                name: int(value)
                for name, value in attrs
                if value and value.isdecimal() and len(value) < 6
            }
            self._row += [""] * (sizes.get("ss:index", 0) - 1 - len(self._row))
            across = sizes.get("colspan", sizes.get("ss:mergeacross", 0) + 1)
            self._text, self._span = [], (sizes.get("rowspan", 1), across)
        elif tag in ("br", "p", "div", "sup"):
            # A raised footnote mark must not become one more digit of the number before it.
            self.handle_data("^" if tag == "sup" else " ")

    def handle_endtag(self, tag: str) -> None:
        if tag in _CELLS:
            self._end_cell()
        elif tag in (*_ROWS, "table"):
            self.end_row()

    def handle_data(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)

    def _fill_from_above(self, row: list[str]) -> None:
        while len(row) in self._hanging:
            text, remaining = self._hanging.pop(len(row))
            if remaining > 1:
                self._hanging[len(row)] = (text, remaining - 1)
            row.append(text)

    def _end_cell(self) -> None:
        if self._text is None or self._row is None:
            return
        self._fill_from_above(self._row)
        down, across = self._span
        for text in ["".join(self._text)] + [""] * (across - 1):
            if down > 1:
                self._hanging[len(self._row)] = (text, down - 1)
            self._row.append(text)
        limits.check_shape(0, len(self._row))
        self._text = None

    def end_row(self) -> None:
        self._end_cell()
        if self._row is not None:
            self._fill_from_above(self._row)
            self.finished.append(self._row)
        self._row = None


def html_table(data: bytes, name: str) -> Table:
    """All rows of the page as one table: portals often put the header in a table of its own."""

    def cells() -> Iterator[list[str]]:
        parser = _RowParser()
        for chunk in iter(partial(open_text(data).read, 1 << 16), ""):
            parser.feed(chunk)
            yield from parser.finished
            parser.finished.clear()
        parser.close()
        parser.end_row()
        yield from parser.finished

    def rows() -> Iterator[Row]:
        for number, row in enumerate(cells(), 1):
            limits.check_shape(number, len(row))
            yield number, row

    return Table(name, rows)
