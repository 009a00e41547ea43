"""How a form is declared. Pages, PDF, workbook and reference all come from one declaration."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from forms_engine.core.forms.documents import document_of, printed_number
from forms_engine.core.forms.lines import Check, Line, Table

if TYPE_CHECKING:
    from forms_engine.core.plots.plot import Plot
    from forms_engine.core.sheets.sheet import Sheet


@dataclass(frozen=True, eq=False)
class Form:
    """One calculation, under every id that EPA prints it by."""

    ids: tuple[str, ...]
    title: str
    lines: tuple[Line, ...]
    _: KW_ONLY
    purpose: str = ""
    part: tuple[str, str] | None = None  # the title and purpose where only some lines are filled in
    source: str = ""  # the section that it comes from, where the form's number does not say
    basis: Literal["printed", "derived", "unconfirmed"] = "printed"
    table: Table | None = None
    checks: tuple[Check, ...] = ()
    plots: tuple[Callable[["Sheet"], "Plot | None"], ...] = ()
    interpretations: tuple[str, ...] = ()  # those that belong to no single line

    def id_in(self, document: str) -> str:
        """The form's id in a document; Appendix E borrows from Appendix C what it lacks."""
        ids = self._ids_by_document
        return ids.get(document) or (document == "e" and ids.get("c")) or self.ids[0]

    @cached_property
    def _ids_by_document(self) -> dict[str, str]:
        return {document_of(form_id): form_id for form_id in reversed(self.ids)}

    def name(self, form_id: str) -> str:
        return printed_number(form_id) or self.title

    def lines_of(self, form_id: str) -> tuple[Line, ...]:
        return tuple(self.lines_by_id[form_id].values())

    @cached_property
    def lines_by_id(self) -> dict[str, dict[str, Line]]:
        def printed_in(document: str) -> dict[str, Line]:
            return {li.key: li for li in self.lines if document in (li.documents or (document,))}

        return {form_id: printed_in(document_of(form_id)) for form_id in self.ids}

    @cached_property
    def input_keys(self) -> frozenset[str]:
        return frozenset(line.key for line in self.lines if line.is_input)

    @cached_property
    def line(self) -> dict[str, Line]:
        return {line.key: line for line in self.lines}

    @cached_property
    def column(self) -> dict[str, Line]:
        return {column.key: column for column in self.table.columns} if self.table else {}

    @cached_property
    def line_names(self) -> dict[str, str]:
        """Every name by which a formula may refer to a line, with the line's key."""
        symbols = {line.symbol: line.key for line in self.lines if line.symbol}
        keys = {f"L{key}" if key[0].isdigit() else key: key for key in self.line}
        return symbols | keys
