"""Spares an import the second parsing of the file that this process last previewed."""

import threading

from facilities.importing.models import Upload
from readers.cells.names import Vocabulary
from readers.labs_and_logs.events import read_events
from readers.parsed import ParsedFile

_WORTH_KEEPING = 5_000  # values
_SECONDS_KEPT = 600

_Kept = tuple[dict[str, str], Vocabulary, ParsedFile, threading.Timer]
# At most one, by the file's digest. Whoever takes it out has it alone.
_kept: dict[str, _Kept] = {}


def parse_and_keep(upload: Upload, answers: dict[str, str], vocabulary: Vocabulary) -> ParsedFile:
    for digest in list(_kept):
        _take(digest)
    parsed = read_events(upload.content(), answers, vocabulary)
    if len(parsed.results) + len(parsed.conditions) >= _WORTH_KEEPING:
        expiry = threading.Timer(_SECONDS_KEPT, _take, [upload.sha256])
        expiry.daemon = True
        _kept[upload.sha256] = (dict(answers), vocabulary, parsed, expiry)
        expiry.start()
    return parsed


def take_or_parse(upload: Upload, answers: dict[str, str], vocabulary: Vocabulary) -> ParsedFile:
    kept = _take(upload.sha256)
    if kept and kept[:2] == (answers, vocabulary):
        return kept[2]
    return read_events(upload.content(), answers, vocabulary)


def _take(digest: str) -> _Kept | None:
    if kept := _kept.pop(digest, None):
        kept[-1].cancel()
    return kept
