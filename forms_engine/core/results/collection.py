import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_pausing = threading.Lock()


@contextmanager
def collection_paused() -> Iterator[None]:
    """Hold off the cycle collector while building many objects that all stay alive.

    Its repeated scans would take a third of the time and free nothing. One thread at a time
    holds the pause, so that overlapping work cannot hold it off for ever.
    """
    if not _pausing.acquire(blocking=False):
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        _pausing.release()
