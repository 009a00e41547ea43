"""What the pages of a file share: their heading, and the tabs and pages of its cells."""

from collections.abc import Mapping
from typing import Any

from django.core.paginator import Paginator

from facilities.access import FacilityRequest
from facilities.importing.models import Outcome, Upload

PAGE_SIZE = 100


def about(upload: Upload, **more: Any) -> dict[str, Any]:
    return {"facility": upload.unit.facility, "unit": upload.unit, "upload": upload, **more}


def paged(request: FacilityRequest, lines: Any) -> dict[str, Any]:
    page = Paginator(lines, PAGE_SIZE).get_page(request.GET.get("page"))
    return {"page": page, "is_dated": any(line.date for line in page)}


def tabs(request: FacilityRequest, counts: Mapping[str, int]) -> dict[str, Any]:
    """The outcomes that occur, with those that most need attention first."""
    found = [(value, label, counts[value]) for value, label in Outcome.choices if counts.get(value)]
    shown = request.GET.get("show", "")
    return {"tabs": found, "shown": shown if counts.get(shown) else found[0][0] if found else ""}
