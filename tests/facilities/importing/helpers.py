import datetime
import io
import zipfile

import xlsxwriter
from django.conf import settings

from facilities.importing import committing, previews
from readers.labs_and_logs.events import read_events
from tests.factories import make_unit, make_zone

# Workbooks and archives record when they were saved. A fixed time gives the same bytes on every run.
SAVED_AT = datetime.datetime(2025, 9, 1)
LAB = (settings.ASSETS_DIR / "examples" / "kraft-mill-lab.csv").read_text()
LOG = (settings.ASSETS_DIR / "examples" / "kraft-mill-operations.csv").read_text()
HEADER = "Location,Date,Analyte,Result,Units"


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def read(content, **answers):
    return read_events(as_bytes(content), answers)


def facts(parsed):
    """What was read, apart from where it stood in the file."""
    assert not parsed.problems and not parsed.interview.open
    results = [
        (r.date, r.location, r.compound, r.value, r.unit, r.detected, r.mdl) for r in parsed.results
    ]
    conditions = [(c.date, c.name, c.zone, c.value) for c in parsed.conditions]
    return sorted(map(repr, results + conditions))


def brief(parsed):
    return [(r.location, r.compound, r.value) for r in parsed.results]


def open_keys(parsed):
    return [question.key for question in parsed.interview.open]


def workbook(**sheets):
    """Each sheet is a list of rows, or a function that writes it."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "m/d/yyyy"}) as book:
        book.set_properties({"created": SAVED_AT})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if callable(rows):
                rows(sheet)
            else:
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
    return output.getvalue()


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, SAVED_AT.timetuple()[:6])
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def mill_unit(facility=None, name="Basin"):
    unit = make_unit(facility, name)
    for aerators in (14, 10, 6, 0):
        make_zone(unit, aerators=aerators)
    return unit


def send(unit, content, name="lab.csv", **answers):
    upload = previews.receive(unit, name, as_bytes(content), None)
    upload.answers = answers
    upload.save()
    return upload


def plan_of(unit, content, **answers):
    return previews.preview(send(unit, content, **answers)).plan


def import_file(unit, content, name="lab.csv", **answers):
    upload = send(unit, content, name, **answers)
    committing.commit(upload, previews.preview(upload).plan.fingerprint(), None)
    upload.refresh_from_db()
    return upload
