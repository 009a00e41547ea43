import pytest

from facilities import bulk
from facilities.models import Change
from tests import factories

COLUMNS = ("facility_id", "sequence", "at", "label")
TEXTS = ("actor", "action", "record", "part_of", "before", "after", "digest")


@pytest.mark.django_db
@pytest.mark.parametrize("keys", [False, True])
@pytest.mark.parametrize("count", [0, 1, 3, 4, 6, 7, 60, 61, 130])
def test_every_row_is_inserted_once_and_in_order(monkeypatch, count, keys):
    monkeypatch.setattr(bulk, "_ROWS_A_STATEMENT", 3)
    monkeypatch.setattr(bulk.connection.ops, "bulk_batch_size", lambda fields, rows: len(rows))
    facility = factories.make_facility()
    labels = [f"{number} %s" for number in range(count)]
    rows = (
        (facility.pk, 100 + number, "2020-01-01 00:00:00", label, *[""] * len(TEXTS))
        for number, label in enumerate(labels)
    )

    given = bulk.insert(Change, (*COLUMNS, *TEXTS), rows, keys=keys)

    stored = Change.objects.filter(facility=facility, sequence__gte=100).order_by("pk")
    assert [each.label for each in stored] == labels
    assert given == ([each.pk for each in stored] if keys else [])
