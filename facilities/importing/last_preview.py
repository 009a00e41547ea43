"""Spares an import the second parsing of the files that this process last previewed."""

import threading
from typing import Any

from facilities.importing.models import Upload
from readers.cells.names import Vocabulary
from readers.labs_and_logs.events import read_events
from readers.parsed import ParsedFile

_WORTH_KEEPING = 5_000  # values
_SECONDS_KEPT = 600

_Layout = dict[str, Any] | None
_Kept = tuple[dict[str, str], Vocabulary, _Layout, ParsedFile, threading.Timer]
# The files of one preview, by digest. Whoever takes one out has it alone.
_kept: dict[str, _Kept] = {}


def forget() -> None:
    for digest in list(_kept):
        _take(digest)


def parse_and_keep(
    upload: Upload, answers: dict[str, str], vocabulary: Vocabulary, layout: _Layout
) -> ParsedFile:
    parsed = read_events(upload.content(), answers, vocabulary, layout)
    if len(parsed.results) + len(parsed.conditions) >= _WORTH_KEEPING:
        expiry = threading.Timer(_SECONDS_KEPT, _take, [upload.sha256])
        expiry.daemon = True
        _kept[upload.sha256] = (dict(answers), vocabulary, layout, parsed, expiry)
        expiry.start()
    return parsed


def take_or_parse(
    upload: Upload, answers: dict[str, str], vocabulary: Vocabulary, layout: _Layout
) -> ParsedFile:
    kept = _take(upload.sha256)
    if kept and kept[:3] == (answers, vocabulary, layout):
        return kept[3]
    return read_events(upload.content(), answers, vocabulary, layout)


def _take(digest: str) -> _Kept | None:
    if kept := _kept.pop(digest, None):
        kept[-1].cancel()
    return kept
