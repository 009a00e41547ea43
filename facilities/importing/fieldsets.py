"""The upload form, and the answers that come back from a preview."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms

from measures.errors import InputError
from readers import limits
from readers.cells.table import clean, quoted
from readers.parsed import SKIP, Question

ANSWER_PREFIX = "answer:"
# Presumptions that change a value, and so stand on the preview until someone confirms them.
PRESUMED_ALOUD = ("wind-height", "repeats", "temperature", "utc", "kind-of-log")


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(each, initial) for each in data or ()]


class UploadFieldset(forms.Form):
    file = _FilesField(
        label="File",
        required=False,
        allow_empty_file=True,
        help_text="CSV, TSV, xlsx, xls, or a zipped EQuIS delivery. You can choose several at "
        "once, such as the lab's report and the daily log. Up to "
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
                limits.check_size(sum(each.size for each in file))
            except InputError as error:
                self.add_error("file", str(error))
        elif not text.strip() and not self.errors:
            self.add_error("file", "Choose a file, or paste some rows.")
        return self.cleaned_data

    def contents(self) -> Iterator[tuple[str, bytes]]:
        for file in self.cleaned_data["file"]:
            yield file.name, file.read()
        if not self.cleaned_data["file"]:
            yield "Pasted rows.txt", self.cleaned_data["text"].encode()


def given_answers(
    posted: Mapping[str, Any], questions: Iterable[Question], prefix: str
) -> tuple[dict[str, tuple[Question, str]], list[str]]:
    """The answers that are valid and new, and what is wrong with any that was typed."""
    given, refusals = {}, []
    for question in questions:
        answer = posted.get(prefix + question.key, "")
        answer = answer if question.choices else clean(answer)
        is_unknown_compound = question.key.startswith("compound:") and question.answer is None
        if not answer and is_unknown_compound and "skip_compounds" in posted:
            answer = SKIP  # one button skips all that were left unanswered
        confirms = question.is_presumed and question.topic in PRESUMED_ALOUD
        if refusal := why_refused(question, answer):
            refusals += [refusal] if answer and not question.choices else []
        elif answer != question.answer or confirms:
            given[question.key] = (question, answer)
    return given, refusals


def why_refused(question: Question, answer: str) -> str:
    if question.choices:
        is_offered = question.accepts(answer)
        return (
            "" if is_offered else f"Choose an answer for {quoted(question.subject)} from the list."
        )
    if len(answer) <= 40 and question.accepts(answer):
        return ""
    what = "a likely height with its unit" if question.typed == "length" else f"a {question.typed}"
    return f"{quoted(answer)} is not {what}. Write it as in {question.example}."
