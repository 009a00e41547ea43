"""The way back from a value to the file: its row, and the file itself."""

from contextlib import suppress
from itertools import zip_longest

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from facilities.access import FacilityRequest, Right, requires
from facilities.importing import layouts, memory
from facilities.importing.models import Line, Upload
from facilities.importing.views.lookups import upload_of
from facilities.models import Facility
from measures.errors import InputError
from readers.cells.table import Table, clean, column_letters
from readers.files.detection import open_tables
from readers.parsed import Interview, Place
from readers.tables.by_hand import apply_layout
from readers.tables.layout import find_layout


@requires(Right.READ)
def file(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    # Always a download: some laboratories' files are web pages.
    response = HttpResponse(upload.content(), content_type="application/octet-stream")
    response["Content-Disposition"] = content_disposition_header(True, upload.name) or ""
    return response


@requires(Right.READ)
def row(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    try:
        place = Place(request.GET.get("table", ""), int(request.GET.get("row", "1")))
        table = next(table for table in open_tables(upload.content()) if table.name == place.table)
        cells = next(cells for number, cells in table.rows() if number == place.row)
        headings = _headings(upload, table)
    except (InputError, ValueError, StopIteration):
        raise Http404 from None
    lines = list(upload.lines.filter(table=place.table, row=place.row))
    figures = {line.event_key for line in lines if line.event_key and line.model != "sample"}
    same_day = Line.objects.filter(event_key__in=figures, upload__state=Upload.State.IMPORTED)
    same_day = same_day.exclude(model="sample").exclude(pk__in=[line.pk for line in lines])
    context = {
        "facility": facility,
        "unit": upload.unit,
        "upload": upload,
        "place": place,
        "cells": [
            (column_letters(index), heading, cell)
            for index, (heading, cell) in enumerate(zip_longest(headings, cells, fillvalue=""))
            if clean(cell) or (heading and len(headings) <= 30)
        ],
        "lines": lines,
        "event": upload.unit.events.filter(pk__in={line.event_key for line in lines}).first(),
        "same_day": same_day.select_related("upload")[:100],
    }
    return render(request, "importing/row.html", context)


def _headings(upload: Upload, table: Table) -> list[str]:
    vocabulary = memory.vocabulary_of(upload.unit.facility, upload.unit)
    interview, layout = Interview(upload.answers), None
    if given := layouts.layout_for(upload):
        with suppress(InputError):  # of another tab, or it names a zone that has gone since
            layout = (apply_layout([table], given, vocabulary, interview) or [None])[0]
    layout = layout or find_layout(table, vocabulary, interview)
    return [heading.text for heading in layout.headings] if layout else []
