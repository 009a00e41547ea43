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
from readers.cells.names import Vocabulary
from readers.cells.table import fold
from readers.files.trial import check_file
from readers.labs_and_logs import daily_columns
from readers.labs_and_logs.events import NoEvents, read_events
from readers.parsed import Condition, ParsedFile, Place, Question, Remark, Result
from readers.series.curves import Series, read_series
from readers.tables import by_hand

# Without these answers the rows are still right; they only cannot be filed under a unit yet.
_HARMLESS_TOPICS = ("location", "compound", "date", "start", "wind-height")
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
    parser.add_argument(
        "--as",
        dest="kind",
        choices=("events", "series"),
        help="read it as results and logs, or as a series, where it could be either",
    )
    parser.add_argument(
        "--layout", metavar="JSON_FILE", help="where the header is and what each column holds"
    )
    parser.add_argument(
        "--grid",
        action="store_true",
        help="print the top of the file as it stands, and a layout to start from",
    )


def run(args: argparse.Namespace) -> int:
    data, answers = _load(args.file), dict(map(_answer, args.answer))
    check_file(data)
    if args.grid:
        print(_grid(data, as_json=args.json))
        return 0
    layout = _layout(args.layout) if args.layout else None
    found = _read(data, answers, args.kind, layout)
    problems: list[Remark] = []
    presumed: list[Question] = []
    if isinstance(found, ParsedFile):
        document = _events(found, daily_columns.read(data, answers, layout, found))
        questions, problems = found.interview.open, found.problems
        presumed = [
            q for q in found.interview.asked.values() if q.is_presumed and q.topic == "wind-height"
        ]
    else:
        document, questions = _series(found), found.questions
    document["questions"] = [
        {"key": q.key, "text": q.text, "choices": [value for value, _ in q.choices]}
        for q in questions
    ]
    lines = _lines(document, [*questions, *presumed])
    print(json.dumps(document, indent=1) if args.json else "\n".join(lines))
    faults = [str(problem) for problem in problems]
    faults += [_prompt(q) for q in questions if q.topic not in _HARMLESS_TOPICS or q.key in answers]
    if len(faults) > _MOST_SHOWN:
        faults[_MOST_SHOWN:] = [f"… and {len(faults) - _MOST_SHOWN:,} more."]
    if faults:
        raise InputError("\n".join(faults))
    return 0


def _read(
    data: bytes, answers: dict[str, str], kind: str | None, layout: dict[str, Any] | None
) -> ParsedFile | Series:
    if kind == "series" and layout:
        raise InputError(
            "--layout describes results and logs, and cannot be used with --as series."
        )
    if kind == "series":
        return read_series(data, answers=answers)
    try:
        return read_events(data, answers, layout=layout, prefer_series=not kind)
    except NoEvents as no_events:
        refusal = InputError(f"{no_events} See --grid and --layout.")
        if kind or no_events.names_samples:
            raise refusal from None
        return _as_series(data, answers, refusal)


def _layout(name: str) -> dict[str, Any]:
    try:
        layout = json.loads(_load(name))
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"{name} is not JSON: {error}.") from None
    if not isinstance(layout, dict) or not layout:
        raise InputError(f"{name} holds no layout. --grid prints one to start from.")
    return layout["layout"] if layout.keys() == {"tabs", "layout"} else layout


def _grid(data: bytes, *, as_json: bool) -> str:
    grids, layout = by_hand.top_of_file(data), by_hand.suggest_layout(data, Vocabulary())
    if as_json:
        return json.dumps({"tabs": [grid._asdict() for grid in grids], "layout": layout}, indent=1)
    lines = []
    for grid in grids:
        rows = ([number, *(cell[:30] for cell in cells)] for number, cells in grid.rows)
        lines += [*filter(None, [grid.tab]), *_aligned(["", *grid.letters], rows)]
    return "\n".join([*lines, "A layout to start from:", json.dumps(layout, ensure_ascii=False)])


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


def _as_series(data: bytes, answers: dict[str, str], refusal: InputError) -> Series:
    try:
        series = read_series(data, answers=answers)
    except InputError as error:
        raise (refusal if str(error).startswith("No series") else error) from None
    if series.time is None and not series.questions:
        raise refusal
    return series


def _prompt(question: Question) -> str:
    values = [value for value, _ in question.choices]
    shown = "|".join(values) if len(values) <= 13 else question.topic.upper()
    typed = {"date": "YYYY-MM-DD", "month": "YYYY-MM"}.get(question.typed, question.example)
    return f"{question.text} Use --answer '{question.key}={shown or typed}'."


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


def _condition(c: Condition) -> dict[str, Any]:
    return {
        **_place(c.place),
        "date": c.date and c.date.isoformat(),
        "name": c.name,
        "zone": c.zone,
        "value": c.value.number if isinstance(c.value, Quantity) else c.value,
        "unit": c.value.unit if isinstance(c.value, Quantity) else "",
        **({"height": _limit(c.height)} if c.height else {}),
    }


def _events(parsed: ParsedFile, daily: daily_columns.Daily) -> dict[str, Any]:
    logged = [_condition(c) | {"detected": c.detected} for c in daily.readings]
    return {
        "kind": "events",
        "results": [_result(result) for result in parsed.results],
        "conditions": [_condition(c) for c in parsed.conditions],
        **({"daily_log": logged} if logged else {}),
        "unused_columns": daily.unused,
        "skipped": _remarks(parsed.skipped),
        "notes": _remarks([*parsed.notes, *daily.remarks]),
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
        shown = (*names, "height") if any("height" in c for c in conditions) else names
        rows = ([c.get(name) for name in shown] for c in conditions)
        yield from _aligned([name.title() for name in shown], rows)
    if logged := document.get("daily_log"):
        yield from _aligned(
            ("Row", "Date", "For the daily log", "Value", "Unit"),
            (
                (
                    c["row"],
                    c["date"],
                    c["name"],
                    "<" * (not c["detected"]) + _shown(c["value"]),
                    c["unit"],
                )
                for c in logged
            ),
        )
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
