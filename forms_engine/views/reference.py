"""The reference page of each form, and the page of all interpretations."""

from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_safe

from accounts.rules import signed_in
from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Check, Line
from forms_engine.core.formulas.formula import formula
from forms_engine.core.values.naming import Naming
from forms_engine.core.values.notation import condition_markup
from forms_engine.reference import each_form_once, interpretations, rule
from forms_engine.reference_docs import check_words
from forms_engine.views.calculators import identity_of


def _with_rules(form: Form, lines: Iterable[Line]) -> list[tuple[Line, SafeString]]:
    return [(line, SafeString(rule(form, line))) for line in lines]


def _when(form: Form, check: Check) -> SafeString:
    return SafeString(condition_markup(formula(check.when), Naming(form, check.each_row)))


@signed_in
@require_safe
def form(request: HttpRequest, form_id: str) -> HttpResponse:
    identity = identity_of(form_id)
    declared = identity.form
    context = {
        "identity": identity,
        "parts": [
            ("Lines", _with_rules(declared, declared.lines_of(form_id))),
            ("Columns of the table", _with_rules(declared, declared.column.values())),
        ],
        "checks": [
            (check, _when(declared, check), check_words(check.message)) for check in declared.checks
        ],
    }
    return render(request, "forms_engine/reference.html", context)


@signed_in
@require_safe
def all_interpretations(request: HttpRequest) -> HttpResponse:
    forms = [(each, found) for each in each_form_once() if (found := interpretations(each.form))]
    return render(request, "forms_engine/interpretations.html", {"forms": forms})
