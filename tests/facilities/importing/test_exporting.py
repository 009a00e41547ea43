import csv
import datetime
import io
import zipfile

import pytest

from facilities.importing import exporting
from facilities.models import Sample, ZoneReading
from tests.facilities.importing.helpers import LAB, LOG, import_file, mill_unit, plan_of
from tests.factories import make_event, make_reading, make_sample

FORMULA = "=HYPERLINK(1)"
SHEETS = (exporting.results_tab, exporting.log_tab)


def files(unit, kind, blank=False):
    sheets = [make(unit, blank=blank) for make in SHEETS]
    return [exporting.as_xlsx(sheets)] if kind == "xlsx" else [*map(exporting.as_csv, sheets)]


def contents(unit):
    def plain(rows):
        ignored = ("id", "unit_id", "event_id", "version", "source", "source_url")
        return [{name: row[name] for name in row if name not in ignored} for row in rows.values()]

    parts = [
        m.objects.filter(event__unit=unit).order_by("event__date", *m._meta.ordering)
        for m in (Sample, ZoneReading)
    ]
    return [plain(rows) for rows in (unit.events, *parts)]


@pytest.fixture
def filled(unit):
    import_file(unit, LAB)
    import_file(unit, LOG)
    event = make_event(
        unit, datetime.date(2025, 9, 1), unsafe=True, note=FORMULA, temperature="-1 °C"
    )
    make_reading(event, 2, inaccessible=True, aerators_running=0, oxygen="0 mg/L")
    make_sample(event, "inlet", "0 µg/L", run=2, replicate=3, method="@DI", qualifier="+")
    noon = datetime.datetime(2025, 9, 1, 12, 5)
    make_sample(event, "outlet", detected=False, reporting_limit="1.234 µg/L", sampled_at=noon)
    return unit


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_an_export_reads_back_in(filled, kind):
    other = mill_unit()
    for content in files(filled, kind):
        assert set(plan_of(filled, content).counts) == {"unchanged"}
        import_file(other, content)
    assert contents(other) == contents(filled)


def test_text_is_never_a_formula(filled):
    cells = {
        c
        for file in files(filled, "csv")
        for row in csv.reader(io.StringIO(file.decode()))
        for c in row
    }
    assert {f"'{FORMULA}", "'@DI", "'+", "-1"} <= cells
    book = zipfile.ZipFile(io.BytesIO(files(filled, "xlsx")[0]))
    log = book.read("xl/worksheets/sheet2.xml").decode()
    assert FORMULA in log and "<f>" not in log


def test_templates_fit_the_unit_and_can_be_filled_in(unit):
    results, log = (file.decode("utf-8-sig") for file in files(unit, "csv", blank=True))
    assert "Zone 3 aerators running" in log and "Zone 4 aerators running" not in log
    assert "Zone 4,Methanol" in results and "Recycle" not in results + log
    results = results.replace(",,Inlet,Methanol,67-56-1,", "2025-06-02,,Inlet,Methanol,67-56-1,132")
    assert plan_of(unit, results).counts == {"created": 1, "skipped": 5}
    assert plan_of(unit, log + "2025-06-02,25").counts == {"created": 1}
