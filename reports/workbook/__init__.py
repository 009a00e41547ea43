"""A workbook whose formulas are the forms' own, so that it recalculates without Fbio."""

from forms_engine.core.results.result import Result
from forms_engine.core.study.inputs import Study
from reports.workbook.assembly import assemble
from reports.workbook.xlsx import to_xlsx


def write_workbook(study: Study, result: Result, source: str = "") -> bytes:
    """`source` says which draft or submission the inputs were taken from."""
    title = f"{study.facility.name}: {study.title or result.title}"
    return to_xlsx(assemble(study, result, source).tabs, title)
