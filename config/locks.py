"""Locks between the processes that share a data directory. A killed process lets go of its own."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import portalocker
from django.conf import settings

from measures.errors import InputError

_SECONDS_BETWEEN_TRIES = 0.05


@contextmanager
def file_lock(name: str, *, shared: bool = False, refusal: str = "") -> Iterator[None]:
    """Waits for the lock, or with a `refusal` gives up at once."""
    path = settings.DATA_DIR / f"{name}.lock"
    mode = portalocker.LockFlags.SHARED if shared else portalocker.LockFlags.EXCLUSIVE
    with path.open("a+", encoding="utf-8") as file:
        while True:  # a lock that blocks would give up after ten seconds on Windows
            try:
                portalocker.lock(file, mode | portalocker.LockFlags.NON_BLOCKING)
                break
            except portalocker.AlreadyLocked:
                if refusal:
                    raise InputError(refusal) from None
                time.sleep(_SECONDS_BETWEEN_TRIES)
            except portalocker.LockException as error:
                raise InputError(f"Cannot lock {path}: {error}") from error
        try:
            yield
        finally:
            portalocker.unlock(file)


@contextmanager
def in_use() -> Iterator[None]:
    """Held by every server, worker and backup."""
    with file_lock("in-use", shared=True, refusal="A restore is running. Wait until it has ended."):
        yield


@contextmanager
def sole_use() -> Iterator[None]:
    refusal = f"Fbio is running on {settings.DATA_DIR}. Stop its servers and workers first."
    with file_lock("in-use", refusal=refusal):
        yield
