"""`fbio calc`: fills in one form, with no database."""

from argparse import ArgumentParser, Namespace

from config.commands import terminal
from config.commands.output import add_json_flag, print_json, refuse_bad_input
from forms_engine.core.results.result_json import finding_json, need_json, sheet_values
from forms_engine.core.sheets.calculator import calculate, entries_from_json, needs_to_calculate
from forms_engine.core.study.file import parse_json
from forms_engine.methods.catalog import get_form
from measures.files import read_input


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("form", metavar="FORM", help="an id from `fbio forms`, such as mz-5")
    parser.add_argument(
        "file", metavar="FILE", help='JSON with "lines" and "rows"; - is standard input'
    )
    add_json_flag(parser)


def run(args: Namespace) -> int:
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
