"""Each facility's change log is a chain of keyed hashes.

A row's digest covers its content and the seal of the row before. A seal is a second keyed hash of
a digest, and only the last one is stored. So someone who has the database but not the key can
neither alter a row nor cut rows off the end and close the chain again.
"""

import datetime
import hmac
import json
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from accounts.keys import read_or_create
from facilities.models import ChainEnd, Change, Facility, reference

_COVERED = (
    "at",
    "facility_id",
    "sequence",
    "user_id",
    "actor",
    "action",
    "record",
    "part_of",
    "label",
    "before",
    "after",
)


@contextmanager
def locked(facility_id: int) -> Iterator[None]:
    """A transaction in which nobody else writes to the facility. It may be nested."""
    with transaction.atomic():
        # A write takes the lock on both databases; SQLite ignores SELECT FOR UPDATE.
        end = ChainEnd.objects.filter(facility_id=facility_id)
        if not end.update(length=F("length")):
            ChainEnd.objects.get_or_create(facility_id=facility_id)
            end.update(length=F("length"))
        yield


def append(facility_id: int, changes: Sequence[Change]) -> None:
    """Number, hash and store the rows. The caller holds `locked`."""
    end = ChainEnd.objects.get(facility_id=facility_id)
    key = _key()
    now = timezone.now().replace(microsecond=0)  # dumps do not keep microseconds
    for change in changes:
        end.length += 1
        change.facility_id, change.sequence, change.at = facility_id, end.length, now
        change.digest = _digest(key, end.seal, [getattr(change, name) for name in _COVERED])
        end.seal = _seal(key, change.digest)
    Change.objects.bulk_create(changes, batch_size=500)
    end.save(update_fields=["length", "seal"])


@dataclass(frozen=True, slots=True)
class Verification:
    length: int  # the entries found sound, from the first on
    fault: str = ""

    @property
    def intact(self) -> bool:
        return not self.fault


def verify(facility: Facility) -> Verification:
    """Find the first entry that was altered or removed."""
    end = ChainEnd.objects.filter(facility=facility).first() or ChainEnd()
    rows = Change.objects.filter(facility=facility).values_list(*_COVERED, "digest")
    key, length, seal = _key(), 0, ""
    # Entries past the end as it was read may be arriving right now; those are checked too.
    closed = False
    for *content, digest in rows.iterator(chunk_size=2000):
        if content[_COVERED.index("sequence")] != length + 1:
            return Verification(length, f"Entry {length + 1} has been removed.")
        if digest != _digest(key, seal, content):
            return Verification(length, f"Entry {length + 1} has been altered.")
        if length == 0 and content[_COVERED.index("record")] != reference(Facility, facility.pk):
            return Verification(0, "The log does not begin with the creation of the facility.")
        length, seal = length + 1, _seal(key, digest)
        closed = closed or (length, seal) == (end.length, end.seal)
    if not closed:
        return Verification(length, f"Entries after number {length} have been removed.")
    return Verification(length)


def _digest(key: bytes, seal: str, content: Sequence[Any]) -> str:
    at = content[0].astimezone(datetime.UTC).isoformat()
    return hmac.digest(key, json.dumps([seal, at, *content[1:]]).encode(), "sha256").hex()


def _seal(key: bytes, digest: str) -> str:
    return hmac.digest(key, f"seal {digest}".encode(), "sha256").hex()


def _key() -> bytes:
    return read_or_create(settings.KEYS_DIR / "change-log", lambda: secrets.token_hex().encode())
