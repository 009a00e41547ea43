import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

from config.cli import main
from forms_engine.core.sheets.calculator import calculate, entries_from_json
from forms_engine.core.study.file import load_study
from forms_engine.methods.catalog import get_form

CASES = Path(__file__).parents[1] / "cases"
EXAMPLES = Path(__file__).parents[2] / "examples"


def fbio(*words, stdin=b""):
    """Run the command; returns its exit status, output and error text."""
    out, err = io.StringIO(), io.StringIO()
    given = io.TextIOWrapper(io.BytesIO(stdin))
    with mock.patch("sys.stdin", given), redirect_stdout(out), redirect_stderr(err):
        status = main([str(word) for word in words])
    return status, out.getvalue(), err.getvalue()


def sheet_of(form_id, lines=None, rows=None):
    form = get_form(form_id)
    return calculate(
        form, form_id, entries_from_json(form, form_id, {"lines": lines, "rows": rows})
    )


def codes(sheet_or_result, level=None):
    return [f.code for f in sheet_or_result.findings if level in (None, f.level)]


def example(name):
    return load_study((EXAMPLES / f"{name}.json").read_bytes())


def cases(name="forms"):
    return [json.loads(line) for line in (CASES / f"{name}.jsonl").read_text().splitlines()]


def first_case(form_id):
    """The inputs of the form's first case, to vary."""
    return next(case["input"] for case in cases() if case["form"] == form_id)


def kraft_mill_expected():
    return json.loads((CASES / "kraft-mill.json").read_text())
