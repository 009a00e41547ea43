"""A workbook whose formulas are the forms' own, so that it recalculates without Fbio."""

from forms_engine.core.result import Result
from forms_engine.core.study import Study
from reports.workbook.assembly import assemble
from reports.workbook.xlsx import to_xlsx


def write_workbook(study: Study, result: Result) -> bytes:
    return to_xlsx(
        assemble(study, result).tabs, f"{study.facility.name}: {study.title or result.title}"
    )
