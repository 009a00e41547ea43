"""The facility's one confirmation of the factor 1.087, which stands in for an answer on the form."""

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.entries import is_blank, read_entry
from forms_engine.core.study.inputs import SheetEntries, Study
from forms_engine.core.values.value import Value
from forms_engine.methods.limits.subpart_s.form import SUBPART_S_LIMIT
from measures.errors import InputError


def _applies(study: Study) -> bool:
    """Not to an evaluation that gives its own answer, or another factor."""
    lines = (study.entries.get(SUBPART_S_LIMIT.ids[0]) or SheetEntries()).lines
    if not is_blank(lines.get("confirmed")):
        return False
    line = SUBPART_S_LIMIT.line["factor"]
    try:
        return is_blank(lines.get("factor")) or read_entry(line, lines["factor"]) == line.default
    except InputError:
        return False


def confirmation_link(book: Book) -> dict[str, Value]:
    """It also has the report say who confirmed, and when."""
    who, when = book.study.facility.factor_confirmed_by, book.study.facility.factor_confirmed_on
    if not (who and when and _applies(book.study)):
        return {}
    book.result.statements.append(
        f"{who} checked the factor 1.087 and its equations against 40 CFR 63.457(l) on {when}."
    )
    label = "Confirmation of the factor 1.087, facility"
    return {"confirmed": book.record.fact(True, "", label, "facility/factor", f"{who}, {when}")}
