"""Each facility's change log is a chain of keyed hashes.

A row's digest covers its content and the seal of the row before. A seal is a second keyed hash of
a digest, and only the last one is stored. So someone who has the database but not the key can
neither alter a row nor cut rows off the end and close the chain again.
"""

import datetime
import hmac
import json
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone

from accounts.keys import read_or_create
from facilities import bulk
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
Entry = tuple[int | None, str, str, str, str, str, str, str]  # the above, from user_id on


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


def append(facility_id: int, entries: Iterable[Entry]) -> None:
    """Number, hash and store the entries. The caller holds `locked`."""
    end = ChainEnd.objects.get(facility_id=facility_id)
    key = _key()
    now = timezone.now().replace(microsecond=0)  # dumps do not keep microseconds
    hashed_at, stored_at = _moment(now), connection.ops.adapt_datetimefield_value(now)

    def rows() -> Iterator[bulk.Row]:
        for entry in entries:
            end.length += 1
            digest = _digest(key, end.seal, hashed_at, facility_id, end.length, *entry)
            end.seal = _seal(key, digest)
            yield (stored_at, facility_id, end.length, *entry, digest)

    bulk.insert(Change, (*_COVERED, "digest"), rows())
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
        if digest != _digest(key, seal, _moment(content[0]), *content[1:]):
            return Verification(length, f"Entry {length + 1} has been altered.")
        if length == 0 and content[_COVERED.index("record")] != reference(Facility, facility.pk):
            return Verification(0, "The log does not begin with the creation of the facility.")
        length, seal = length + 1, _seal(key, digest)
        closed = closed or (length, seal) == (end.length, end.seal)
    if not closed:
        return Verification(length, f"Entries after number {length} have been removed.")
    return Verification(length)


def _moment(at: datetime.datetime) -> str:
    return at.astimezone(datetime.UTC).isoformat()


def _digest(key: hmac.HMAC, *content: Any) -> str:
    return _hashed(key, json.dumps(content))


def _seal(key: hmac.HMAC, digest: str) -> str:
    return _hashed(key, f"seal {digest}")


def _hashed(key: hmac.HMAC, text: str) -> str:
    keyed = key.copy()  # quicker than keying afresh
    keyed.update(text.encode())
    return keyed.hexdigest()


def _key() -> hmac.HMAC:
    secret = read_or_create(settings.KEYS_DIR / "change-log", lambda: secrets.token_hex().encode())
    return hmac.new(secret, digestmod="sha256")
