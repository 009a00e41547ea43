"""Running today's engine on a signed study, and comparing with the signed result."""

import json
from dataclasses import dataclass
from functools import lru_cache

from forms_engine.core.results.result import Result
from forms_engine.core.results.result_json import differences, result_to_json
from forms_engine.core.study.file import load_study
from forms_engine.core.study.inputs import Study
from forms_engine.methods.procedures import evaluate
from measures.errors import InputError


@dataclass(frozen=True, slots=True)
class Recomputation:
    departures: list[str]
    study: Study | None = None
    result: Result | None = None

    @property
    def agrees(self) -> bool:
        return not self.departures


def recompute(study_text: str | bytes, result_text: str | bytes) -> Recomputation:
    try:
        study = load_study(study_text)
        result = evaluate(study)
    except InputError as error:
        return Recomputation([f"The study cannot be evaluated. {error}"])
    try:
        return Recomputation(
            differences(json.loads(result_text), result_to_json(result)), study, result
        )
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return Recomputation(["The signed result cannot be read."], study, result)


@lru_cache(maxsize=4)
def recompute_stored(study_text: str, result_text: str) -> Recomputation:
    """For pages: a reviewer follows many numbers of one submission. Callers must not alter it."""
    return recompute(study_text, result_text)
