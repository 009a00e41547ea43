"""Telling anyone who holds a signed PDF whether it is genuine and current, and nothing more."""

import re

from allauth.core import ratelimit
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from accounts.fieldsets import posted
from accounts.rules import public
from reports.models import Submission


class HashFieldset(forms.Form):
    sha256 = forms.CharField(
        label="SHA-256 of the file",
        max_length=400,
        widget=forms.TextInput(attrs={"autocomplete": "off", "spellcheck": "false"}),
        error_messages={"required": "Choose the file, or enter its SHA-256."},
    )

    def clean_sha256(self) -> str:
        """As the usual tools print it: in either case, in pairs, or before the file's name."""
        text = self.cleaned_data["sha256"].lower()
        if found := re.match(r"(?:[0-9a-f]{2}[ :]?){31}[0-9a-f]{2}(?!\S)", text):
            return re.sub("[ :]", "", found[0])
        raise forms.ValidationError("A SHA-256 has 64 characters, each 0 to 9 or a to f.")


@public
@never_cache
def ask(request: HttpRequest) -> HttpResponse:
    form = HashFieldset(posted(request))
    context: dict[str, object] = {"form": form}
    if form.is_bound and not ratelimit.consume(request, action="ask_if_genuine"):
        return render(request, "reports/genuine.html", context | {"answer": "wait"}, status=429)
    if form.is_valid():
        sha256 = form.cleaned_data["sha256"]
        found = Submission.objects.filter(pdf_sha256=sha256).only("status").first()
        answer = "unknown" if found is None else "current" if found.stands else "not current"
        context = {"form": HashFieldset(), "answer": answer, "sha256": sha256}
    return render(request, "reports/genuine.html", context)
