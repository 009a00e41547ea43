"""The study file: a Study as JSON. Reader, writer and schema all follow the Study's own types."""

import dataclasses
import datetime
import json
import math
import types
import typing
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Literal

from forms_engine.core.study.inputs import Study
from forms_engine.core.study.rules import check_study
from forms_engine.core.study.versions import VERSIONS, oldest_version
from measures.errors import InputError
from measures.units import KINDS, Quantity

FORMAT = "fbio-study"

_JSON_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number"}
_TYPE_WORDS = {str: "text", bool: "true or false", int: "a whole number", float: "a number"}


def parse_json(content: bytes | str, what: str) -> Any:
    """JSON in any Unicode encoding, refusing repeated keys, which would hide a value."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, item in pairs:
            if key in found:
                raise InputError(f"{what} gives “{key[:40]}” twice in one place.")
            found[key] = item
        return found

    try:
        return json.loads(content, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{what} is not JSON: {error.msg} at line {error.lineno}, column {error.colno}."
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError(f"{what} is not JSON text in UTF-8.") from None


def load_study(content: bytes | str) -> Study:
    return study_from_json(parse_json(content, "The study file"))


def dump_study(study: Study) -> str:
    """The same study always gives the same text."""
    return json.dumps(study_to_json(study), indent=1, ensure_ascii=False) + "\n"


def study_to_json(study: Study) -> dict[str, Any]:
    fields = to_json(study)
    return {"format": FORMAT, "version": oldest_version(fields), **fields}


def study_from_json(data: Any) -> Study:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'This is not a study file: it lacks "format": "{FORMAT}".')
    if data.get("version") not in VERSIONS:
        raise InputError(
            f"The study file has format version {data.get('version')}, and this Fbio reads up to version {VERSIONS[-1]}. A newer Fbio may read it."
        )
    fields = {
        key: item for key, item in data.items() if key not in ("format", "version", "$schema")
    }
    study: Study = from_json(Study, fields, "study")
    check_study(study)
    return study


def to_json(item: Any) -> Any:
    """Any part of a Study as JSON data, leaving out the fields that are at their default."""
    if isinstance(item, Quantity):
        return str(item)
    if isinstance(item, datetime.date):
        return item.isoformat()
    if dataclasses.is_dataclass(item):
        given = ((field, getattr(item, field.name)) for field in dataclasses.fields(item))
        return {field.name: to_json(value) for field, value in given if value != _default(field)}
    if isinstance(item, Mapping):
        return {key: to_json(item[key]) for key in sorted(item)}
    if isinstance(item, tuple | list):
        return [to_json(each) for each in item]
    return item


def _default(field: dataclasses.Field[Any]) -> Any:
    return (
        field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
    )


@cache
def _hints(kind: Any) -> dict[str, Any]:
    return typing.get_type_hints(kind, include_extras=True)


def _is_union(kind: Any) -> bool:
    return typing.get_origin(kind) in (types.UnionType, typing.Union)


def from_json(kind: Any, data: Any, path: str) -> Any:
    """JSON data as the given part of a Study. A fault is named by its path."""
    origin, args = typing.get_origin(kind), typing.get_args(kind)
    if kind is Any:
        return data
    if _is_union(kind):
        if data is None and type(None) in args:
            return None
        return from_json(type(data) if type(data) in args else args[0], data, path)
    if origin is Literal:
        if data not in args or isinstance(data, bool):
            raise InputError(f"{path} must be one of: {', '.join(json.dumps(a) for a in args)}.")
        return data
    if origin is tuple:
        items = _expect(data, list, path, "a list")
        return tuple(from_json(args[0], each, f"{path}[{n}]") for n, each in enumerate(items))
    if origin is Mapping:
        pairs = _expect(data, dict, path, "an object").items()
        return {key: from_json(args[1], each, f"{path}.{key}") for key, each in pairs}
    if origin is Annotated:
        return _quantity(data, args[1], path)
    if dataclasses.is_dataclass(kind):
        return _record(kind, _expect(data, dict, path, "an object"), path)
    return _scalar(kind, data, path)


def _expect(data: Any, kind: type, path: str, words: str) -> Any:
    if type(data) is not kind:
        raise InputError(f"{path} must be {words}.")
    return data


def _quantity(data: Any, kind: str, path: str) -> Quantity:
    text = _expect(data, str, path, f'a number with its unit, such as "2.5 {KINDS[kind][0].name}"')
    try:
        quantity = Quantity.parse(text, kind)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if quantity.number < 0 and kind != "temperature":
        raise InputError(f"{path} cannot be negative.")
    return quantity


def _record(kind: Any, data: dict[str, Any], path: str) -> Any:
    hints = _hints(kind)
    for key in data:
        if key not in hints:
            raise InputError(
                f"{path} has no field “{key[:40]}”. Its fields are: {', '.join(hints)}."
            )
    for field in dataclasses.fields(kind):
        if field.name not in data and _default(field) is dataclasses.MISSING:
            raise InputError(f"{path} lacks “{field.name}”.")
    return kind(**{key: from_json(hints[key], each, f"{path}.{key}") for key, each in data.items()})


def _scalar(kind: Any, data: Any, path: str) -> Any:
    if kind in (datetime.date, datetime.datetime):
        try:
            return kind.fromisoformat(data)
        except (TypeError, ValueError):
            raise InputError(f"{path} must be an ISO date, such as 2025-06-02.") from None
    if kind is float and type(data) is int and abs(data) < 1e300:
        return float(data)
    _expect(data, kind, path, _TYPE_WORDS[kind])
    if (kind is float and not math.isfinite(data)) or (kind is int and abs(data) > 1e9):
        raise InputError(f"{path} must be a finite number of a usual size.")
    if kind is str and ("\0" in data or data.encode(errors="replace").decode() != data):
        raise InputError(f"{path} holds a character that is not text.")
    return data


def study_schema() -> dict[str, Any]:
    schema = _schema(Study)
    header = {
        "$schema": {"type": "string"},
        "format": {"const": FORMAT},
        "version": {"enum": list(VERSIONS)},
    }
    schema["properties"] = header | schema["properties"]
    schema["required"] = ["format", "version", *schema["required"]]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Fbio study file",
        **schema,
    }


def _schema(kind: Any) -> dict[str, Any]:
    origin, args = typing.get_origin(kind), typing.get_args(kind)
    if kind is Any:
        return {}
    if _is_union(kind):
        return {"anyOf": [_schema(arg) for arg in args]}
    if origin is Literal:
        return {"enum": list(args)}
    if origin is tuple:
        return {"type": "array", "items": _schema(args[0])}
    if origin is Mapping:
        return {"type": "object", "additionalProperties": _schema(args[1])}
    if origin is Annotated:
        units = ", ".join(unit.name for unit in KINDS[args[1]])
        return {"type": "string", "description": f"A number, a space, and one of: {units}"}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return {
            "type": "object",
            "properties": {name: _schema(hint) for name, hint in _hints(kind).items()},
            "required": [
                f.name for f in dataclasses.fields(kind) if _default(f) is dataclasses.MISSING
            ],
            "additionalProperties": False,
        }
    if kind in (datetime.date, datetime.datetime):
        return {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d"}
    return {"type": _JSON_TYPES.get(kind, "null")}
