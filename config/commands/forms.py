"""`fbio forms`: lists the forms, with no database."""

from argparse import Namespace
from typing import Any

from config.commands import terminal
from config.commands.output import add_json_flag, print_json
from forms_engine.core.forms.documents import DOCUMENTS, document_of, printed_number
from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.methods.catalog import all_forms

add_arguments = add_json_flag


def run(args: Namespace) -> int:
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
