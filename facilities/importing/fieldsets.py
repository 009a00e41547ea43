"""The upload form, and the answers that come back from a preview."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

from django import forms

from measures.errors import InputError
from readers import limits
from readers.parsed import SKIP, Question

ANSWER_PREFIX = "answer:"


class UploadFieldset(forms.Form):
    file = forms.FileField(
        label="File",
        required=False,
        allow_empty_file=True,
        help_text="CSV, TSV, xlsx, xls, or a zipped EQuIS delivery. Up to "
        f"{limits.MAX_BYTES // limits.MEGABYTE} MB and {limits.MAX_ROWS:,} rows; a zip or workbook "
        f"may unpack to {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB.",
    )
    text = forms.CharField(
        label="Or paste rows from a spreadsheet, with their header",
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 5, "wrap": "off", "spellcheck": "false"}),
    )

    def clean(self) -> dict[str, Any]:
        file, text = self.cleaned_data.get("file"), self.cleaned_data.get("text", "")
        if file and text.strip():
            self.add_error("file", "Send either a file or pasted rows, not both.")
        elif file:
            try:
                limits.check_size(file.size)
            except InputError as error:
                self.add_error("file", str(error))
        elif not text.strip() and not self.errors:
            self.add_error("file", "Choose a file, or paste some rows.")
        return self.cleaned_data

    def content(self) -> tuple[str, bytes]:
        if file := self.cleaned_data["file"]:
            return file.name, file.read()
        return "Pasted rows.txt", self.cleaned_data["text"].encode()


def given_answers(
    posted: Mapping[str, Any], questions: Iterable[Question]
) -> dict[str, tuple[Question, str]]:
    """The answers that are valid and new. One button skips all compounds left unanswered."""
    given = {}
    for question in questions:
        answer = posted.get(ANSWER_PREFIX + question.key, "")
        is_unknown_compound = question.key.startswith("compound:") and question.answer is None
        if not answer and is_unknown_compound and "skip_compounds" in posted:
            answer = SKIP
        is_valid = answer in dict(question.choices) if question.choices else _is_date(answer)
        if is_valid and answer != question.answer:
            given[question.key] = (question, answer)
    return given


def _is_date(text: str) -> bool:
    try:
        return 1970 <= datetime.date.fromisoformat(text).year < 2100 and text.count("-") == 2
    except ValueError:
        return False
