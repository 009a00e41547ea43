"""Which version a study file declares: the oldest that can hold it.

A program that knows only version 1 keeps reading every study that needs nothing newer. Fbio 1.0.0
would pass over an entry on a line that it lacks, so such a study must make it refuse instead.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

VERSIONS = (1, 2)


def oldest_version(study: dict[str, Any]) -> int:
    known = _version_1()
    fits = (
        study["procedure"] in known["procedures"]
        and _has_only(study, known["fields"])
        and all(_knows_entries(*sheet) for sheet in study.get("entries", {}).items())
    )
    return 1 if fits else 2


@cache
def _version_1() -> dict[str, Any]:
    known: dict[str, Any] = json.loads(Path(__file__).with_name("version_1.json").read_bytes())
    return known


def _has_only(data: Any, fields: dict[str, Any] | None) -> bool:
    if fields is None:
        return True
    if isinstance(data, list):
        return all(_has_only(each, fields) for each in data)
    return all(name in fields and _has_only(part, fields[name]) for name, part in data.items())


def _knows_entries(sheet_key: str, entries: dict[str, Any]) -> bool:
    known = _version_1()
    inputs = known["inputs"].get(sheet_key.partition("~")[0], "").split()
    entered = {key for part in (entries.get("lines", {}), *entries.get("rows", ())) for key in part}
    return entered <= {*inputs, known["row_label"]}
