import pytest

from reports.submissions import agreements
from tests import factories
from tests.forms_engine.web.helpers import open_example
from tests.reports.helpers import Mill, render_blank


@pytest.fixture
def half_year(db, monkeypatch):
    """The kraft mill with its log and the report of it, ready to sign."""
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
    report = open_example("kraft-mill-half-year")
    facility = report.unit.facility
    roles = ("preparer", "official", "viewer", "reviewer")
    mill = Mill(facility, report, **{role: factories.make_member(facility, role) for role in roles})
    agreements.agree(mill.official, facility, "Mill manager")
    return mill
