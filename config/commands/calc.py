"""`fbio forms` and `fbio calc`. They need no database."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from config.commands import terminal
from forms_engine.core.forms.documents import DOCUMENTS, document_of, printed_number
from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.core.results.result_json import finding_json, need_json, sheet_values
from forms_engine.core.sheets.calculator import calculate, entries_from_json, needs_to_calculate
from forms_engine.core.sheets.findings import Finding, Need
from forms_engine.core.study.file import parse_json
from forms_engine.methods.catalog import all_forms, get_form
from measures.errors import InputError
from measures.files import read_input

_MOST_LISTED = 20


def add_json_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=1, allow_nan=False))


add_forms_arguments = add_json_flag


def run_forms(args: Namespace) -> int:
    if args.json:
        print_json([_describe(form_id, form) for form_id, form in all_forms().items()])
    else:
        print(
            terminal.columns(
                [[form_id, form.basis, form.title] for form_id, form in all_forms().items()]
            )
        )
    return 0


def _describe(form_id: str, form: Form) -> dict[str, Any]:
    def described(line: Line) -> dict[str, Any]:
        return {
            "key": line.key,
            "label": line.label,
            "unit": line.unit,
            "kind": line.kind,
            "input": line.is_input,
        }

    return {
        "id": form_id,
        "number": printed_number(form_id) or None,
        "title": form.title,
        "document": DOCUMENTS.get(document_of(form_id)),
        "basis": form.basis,
        "same_as": [other for other in form.ids if other != form_id],
        "lines": [described(line) for line in form.lines_of(form_id)],
        "columns": [described(column) for column in form.column.values()],
    }


def add_calc_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("form", metavar="FORM", help="an id from `fbio forms`, such as mz-5")
    parser.add_argument(
        "file", metavar="FILE", help='JSON with "lines" and "rows"; - is standard input'
    )
    add_json_flag(parser)


def run_calc(args: Namespace) -> int:
    form_id = args.form.lower()
    form = get_form(form_id)
    entries = entries_from_json(form, form_id, parse_json(read_input(args.file), "The input"))
    sheet = calculate(form, form_id, entries)
    needs = needs_to_calculate(sheet)
    has_result = any(value.known for value in sheet.values() if value.line and value.line.result)
    refuse_bad_input(sheet.findings, needs, has_result)
    if args.json:
        findings = [*map(finding_json, sheet.findings), *map(need_json, needs)]
        print_json({"form": form_id, **sheet_values(sheet), "findings": findings})
    else:
        print(terminal.sheet_text(sheet, needs))
    return 0


def refuse_bad_input(findings: list[Finding], needs: list[Need], has_result: bool) -> None:
    """A stop is a result. A refused input is not, nor is a lack of inputs that leaves no result."""
    faults = [f"{f.where}: {f.message}" for f in findings if f.level == "error"]
    if not faults and not has_result and all(f.level != "stop" for f in findings):
        faults = [f"Missing: {need.label}" for need in needs]
    if len(faults) > _MOST_LISTED:
        faults[_MOST_LISTED:] = [f"and {len(faults) - _MOST_LISTED} more"]
    if faults:
        raise InputError("\n".join(faults))
