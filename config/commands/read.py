"""`fbio read`: print a file as it is understood, and save nothing."""

import argparse
import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from measures.errors import InputError
from measures.numbers import exact
from measures.units import Quantity
from readers import limits
from readers.cells.table import fold
from readers.files.trial import check_file
from readers.labs_and_logs.events import NoEvents, read_events
from readers.parsed import ParsedFile, Place, Question, Remark, Result
from readers.series.curves import Series, read_series

# Without these answers the rows are still right; they only cannot be filed under a unit yet.
_HARMLESS_TOPICS = ("location", "compound", "date", "start")
_MOST_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="lab results, an operating log or a series; - for standard input",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar="QUESTION=ANSWER",
        help="settle what the file leaves open, such as date-order=day-first, decimal=comma, "
        "unit:Result=mg/L or location:ASB-2=zone-2; may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    data, answers = _load(args.file), dict(map(_answer, args.answer))
    check_file(data)
    problems: list[Remark] = []
    try:
        parsed = read_events(data, answers)
        document, questions, problems = _events(parsed), parsed.interview.open, parsed.problems
    except NoEvents as no_events:
        series = _as_series(data, answers, no_events)
        document, questions = _series(series), series.questions
    document["questions"] = [
        {"key": q.key, "text": q.text, "choices": [value for value, _ in q.choices]}
        for q in questions
    ]
    print(json.dumps(document, indent=1) if args.json else "\n".join(_lines(document, questions)))
    faults = [str(problem) for problem in problems]
    faults += [_prompt(q) for q in questions if q.topic not in _HARMLESS_TOPICS or q.key in answers]
    if len(faults) > _MOST_SHOWN:
        faults[_MOST_SHOWN:] = [f"… and {len(faults) - _MOST_SHOWN:,} more."]
    if faults:
        raise InputError("\n".join(faults))
    return 0


def _load(name: str) -> bytes:
    if name == "-":
        return sys.stdin.buffer.read(limits.MAX_BYTES + 1)
    try:
        limits.check_size(Path(name).stat().st_size)
        with Path(name).open("rb") as file:
            return file.read(limits.MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None


def _answer(text: str) -> tuple[str, str]:
    key, _, answer = text.rpartition("=")
    if not key or not answer:
        raise InputError(f"--answer {text}: write it as QUESTION=ANSWER, as in decimal=comma.")
    topic, *names = key.split(":")
    return key if topic == "sheet" else ":".join([topic, *(fold(n) or n for n in names)]), answer


def _as_series(data: bytes, answers: dict[str, str], no_events: NoEvents) -> Series:
    try:
        series = read_series(data, answers=answers)
    except InputError as error:
        raise (no_events if str(error).startswith("No series") else error) from None
    if no_events.names_samples or (series.time is None and not series.questions):
        raise no_events
    return series


def _prompt(question: Question) -> str:
    values = [value for value, _ in question.choices]
    shown = "|".join(values) if len(values) <= 13 else question.topic.upper()
    return f"{question.text} Use --answer '{question.key}={shown or 'YYYY-MM-DD'}'."


def _place(place: Place) -> dict[str, Any]:
    return {"table": place.table, "row": place.row or None, "column": place.column}


def _remarks(remarks: Iterable[Remark]) -> list[dict[str, Any]]:
    return [{**_place(r.place), "reason": r.text, "qc": r.is_qc} for r in remarks]


def _limit(limit: Quantity | None) -> dict[str, Any] | None:
    return {"value": limit.number, "unit": limit.unit} if limit else None


def _result(result: Result) -> dict[str, Any]:
    return {
        **_place(result.place),
        "date": result.date and result.date.isoformat(),
        "time": result.time and result.time.isoformat("seconds"),
        **{
            name: getattr(result, name)
            for name in [
                "location_name",
                "location",
                "analyte",
                "cas",
                "compound",
                "value",
                "unit",
                "detected",
                "qualifier",
            ]
        },
        "mdl": _limit(result.mdl),
        "reporting_limit": _limit(result.reporting_limit),
        **{name: getattr(result, name) for name in ("method", "sample", "run", "replicate")},
    }


def _events(parsed: ParsedFile) -> dict[str, Any]:
    return {
        "kind": "events",
        "results": [_result(result) for result in parsed.results],
        "conditions": [
            {
                **_place(c.place),
                "date": c.date and c.date.isoformat(),
                "name": c.name,
                "zone": c.zone,
                "value": c.value.number if isinstance(c.value, Quantity) else c.value,
                "unit": c.value.unit if isinstance(c.value, Quantity) else "",
            }
            for c in parsed.conditions
        ],
        "unused_columns": [place.column for place, meaning in parsed.columns if not meaning],
        "skipped": _remarks(parsed.skipped),
        "notes": _remarks(parsed.notes),
        "problems": _remarks(parsed.problems),
    }


def _series(series: Series) -> dict[str, Any]:
    return {
        "kind": "series",
        "rows": series.rows,
        "time": series.time and series.time.header,
        "columns": [
            {
                "header": column.header,
                "unit": column.unit,
                "values": column.values,
                "non_detects": [
                    {"row": series.rows[at], "limit": limit}
                    for at, limit in column.non_detects.items()
                ],
                "baseline": series.baseline.get(column.header),
            }
            for column in series.columns
        ],
        "skipped": _remarks(series.skipped),
    }


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return f"{exact(value['value'])} {value['unit']}"
    return "" if value is None else exact(value) if isinstance(value, float) else str(value)


def _aligned(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[str]:
    table = [list(header), *([_shown(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table] + [""]


def _lines(document: dict[str, Any], questions: list[Question]) -> Iterable[str]:
    if results := document.get("results"):
        yield from _aligned(
            ("Row", "Date", "Location", "Compound", "Result", "Unit", "Qualifier", "MDL", "RL"),
            (
                (
                    r["row"],
                    r["date"],
                    r["location"] or f"{r['location_name']} (?)",
                    f"{r['analyte']} ({r['compound'] or '?'})",
                    r["value"] if r["detected"] else "non-detect",
                    *(r[name] for name in ("unit", "qualifier", "mdl", "reporting_limit")),
                )
                for r in results
            ),
        )
    if conditions := document.get("conditions"):
        names = ("row", "date", "name", "zone", "value", "unit")
        yield from _aligned([n.title() for n in names], ([c[n] for n in names] for c in conditions))
    if columns := document.get("columns"):
        yield from _series_lines(document["rows"], columns)
    if unused := document.get("unused_columns"):
        more = f" and {len(unused) - 12} more" if len(unused) > 12 else ""
        yield f"Columns not used: {', '.join(unused[:12])}{more}"
    for title in ("skipped", "notes"):
        if remarks := document.get(title):
            qc = sum(remark["qc"] for remark in remarks)
            yield f"{title.title()}: {len(remarks)}" + (f", {qc} for quality control" if qc else "")
            for r in remarks:
                yield f"  {Remark(Place(r['table'], r['row'] or 0, r['column']), r['reason'])}"
    if harmless := [question for question in questions if question.topic in _HARMLESS_TOPICS]:
        yield "An import would ask:"
        yield from (f"  {_prompt(question)}" for question in harmless)


def _series_lines(rows: list[int], columns: list[dict[str, Any]]) -> Iterable[str]:
    cells = []
    for column in columns:
        absent = {n["row"]: f"non-detect {_shown(n['limit'])}" for n in column["non_detects"]}
        cells.append([absent.get(row, v) for row, v in zip(rows, column["values"], strict=True)])
    header = ["Row", *(f"{c['header']} [{c['unit'] or 'no unit'}]" for c in columns)]
    yield from _aligned(header, zip(rows, *cells, strict=True))
    for column in columns:
        if column["baseline"] is not None:
            yield f"Baseline of {column['header']}: {column['baseline']:.6g} (not subtracted)"
