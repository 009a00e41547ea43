"""Every form, by its id."""

import re
from functools import cache

from forms_engine.core.forms.documents import DOCUMENTS, document_of, printed_number
from forms_engine.core.forms.form import Form
from forms_engine.methods.discovery import declared
from measures.errors import InputError

_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii"]


@cache
def all_forms() -> dict[str, Form]:
    """Each form under each of its ids, in the order of the documents."""
    found: dict[str, Form] = {}
    for form in declared(Form):
        for form_id in form.ids:
            if found.setdefault(form_id, form) is not form:
                raise ValueError(f"Two forms have the id {form_id}.")
    return {form_id: found[form_id] for form_id in sorted(found, key=_position)}


def get_form(form_id: str) -> Form:
    form = all_forms().get(form_id)
    if form is None:
        raise InputError(f"There is no form “{form_id[:40]}”. `fbio forms` lists them.")
    return form


def _position(form_id: str) -> tuple[int, int, str]:
    document = [*DOCUMENTS, ""].index(document_of(form_id))
    if not printed_number(form_id):
        return document, 99, form_id
    number = re.split("-", form_id)[1]
    return document, int(number) if number.isdigit() else _ROMAN.index(number), form_id
