"""Frees each request's graph of values after the answer is sent, and not while a user waits."""

import gc

from django.core.signals import request_finished

_MIDWAY = 200_000  # new objects; only a very large request is interrupted
_WORTH_COLLECTING = 5_000
_FULL_EVERY = 30  # what other threads held during a collection is freed only by a full one


def collect_between_requests() -> None:
    """All that exists now is taken to be permanent, and is never scanned again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(_MIDWAY)
    request_finished.connect(_collect)


def _collect(**signal: object) -> None:
    new_objects, interruptions, since_full = gc.get_count()
    if new_objects > _WORTH_COLLECTING or interruptions:
        gc.collect(2 if since_full >= _FULL_EVERY else 1)
