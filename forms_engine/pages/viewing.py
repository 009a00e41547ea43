"""A study with its result, and the addresses at which its pages are served."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from html import escape
from urllib.parse import quote

from django.utils.safestring import SafeString

from forms_engine.core.results.result import Result
from forms_engine.core.sheets.findings import Finding, Need
from forms_engine.core.sheets.layout import Block, blocks
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.value import Origin, Value
from measures.units import pretty

_GAP_WORDS = {"missing": "missing", "barred": "stopped", "empty": "–"}


def _nowhere(_: object) -> str:
    return ""


@dataclass
class Viewing:
    """Under `base` are the overview, `forms/KEY/`, `trace/` and `attachments/SHA256/`."""

    study: Study
    result: Result
    base: str
    _: KW_ONLY
    editable: bool = False
    standalone: bool = False  # one form, served at `base` itself
    place_url: Callable[[str], str] = _nowhere  # where the plant's record holds a place
    source_url: Callable[[Value], str] = _nowhere  # the imported row behind a recorded value
    marks: Mapping[str, str] = field(default_factory=dict)  # a few words, by value key

    @cached_property
    def blocks(self) -> list[Block]:
        return blocks(self.result.sheets)

    @cached_property
    def _near_a_limit(self) -> set[Value]:
        result = self.result
        values = [verdict.measure for verdict in result.verdicts] + [result.fbio]
        return {value.root() for value in values if value}

    def sheet_url(self, key: str) -> str:
        return self.base if self.standalone else f"{self.base}forms/{quote(key)}/"

    def key_url(self, key: str) -> str:
        """A line on its form; for a value between forms, its trace."""
        sheet_key, on_sheet, _ = key.partition(":")
        if not on_sheet:
            return self.trace_url(key)
        return f"{self.sheet_url(sheet_key)}#v-{quote(key, safe=':')}"

    def value_url(self, value: Value) -> str:
        return self.key_url(value.key)

    def trace_url(self, key: str) -> str:
        if self.standalone:
            return "#trace"
        return f"{self.base}trace/?of={quote(key, safe=':')}"

    def spot_url(self, item: Finding | Need) -> str:
        """Where to mend a finding or to enter what is missing; empty when there is no page."""
        if item.place and (url := self.place_url(item.place)):
            return url
        if item.value is not None and item.value.sheet is not None:
            return self.value_url(item.value)
        return self.sheet_url(item.sheet.key) if item.sheet else ""

    def obstacle_url(self) -> str:
        """Where to deal with the first of the result's obstacles."""
        result = self.result
        for level in ("error", "stop"):
            if found := next((f for f in result.findings if f.level == level), None):
                return self.spot_url(found) or f"{self.base}#barring"
        if result.missing:
            return self.spot_url(result.missing[0]) or f"{self.base}#missing"
        return f"{self.base}#findings"

    def obstacle_name(self) -> str:
        """What `obstacle_url` leads to."""
        levels = {finding.level for finding in self.result.findings}
        if "error" in levels:
            return "refused input"
        return "stop" if "stop" in levels else "missing input" if self.result.missing else "warning"

    def text(self, value: Value) -> str:
        if not value.known:
            return _GAP_WORDS[value.state]
        if value.line and value.line.kind == "file":
            return self.file_name(str(value.plain))
        return self.result.shown(value) if value.root() in self._near_a_limit else value.shown()

    def file_name(self, sha256: str) -> str:
        names = (file.name for file in self.study.attachments if file.sha256 == sha256)
        return next(names, "A file that is not here")

    def number(
        self, value: Value, *, unit: bool = False, text: str = "", anchor: bool = False
    ) -> SafeString:
        """The value as a link that opens its trace."""
        classes = "n" if value.known else f"n n-{value.state}"
        if value.root().origin is Origin.OVERRIDDEN or value.origin is Origin.OVERRIDDEN:
            classes += " n-overridden"
        key = escape(value.key)
        more = f' id="v-{key}"' if anchor else ""
        if value.state == "empty":
            more += ' aria-label="Does not apply"'
        shown = escape(text or self.text(value))
        if unit and value.unit and value.known:
            shown += f' <span class="unit">{escape(pretty(value.unit))}</span>'
        url = escape(self.trace_url(value.key))
        return SafeString(f'<a class="{classes}" href="{url}" data-trace="{key}"{more}>{shown}</a>')
