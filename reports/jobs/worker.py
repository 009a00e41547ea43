"""The report worker: renders PDFs, mails notifications, and notices changes to signed data."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from django.db import DatabaseError, close_old_connections, connection

from accounts.busy import BUSY, is_busy
from reports.jobs import leases, notifications, rendering
from reports.models import Rendering
from reports.submissions import changed_records

logger = logging.getLogger(__name__)

# In seconds.
POLL = 0.5
HEARTBEAT = 0.5
CHORES = 10.0


def run_worker(stop_event: threading.Event, more_chores: Sequence[Callable[[], None]] = ()) -> None:
    """Work until the event is set. Any number of workers may share a database."""
    chores_due = 0.0
    try:
        while not stop_event.is_set():
            busy = False
            with _surviving_faults(stop_event):
                busy = render_next()
                notifications.mail_due()
                if time.monotonic() >= chores_due:
                    chores_due = time.monotonic() + CHORES
                    leases.discard_old()
                    changed_records.check_some()
                    for chore in more_chores:
                        chore()
                    close_old_connections()
            if not busy:
                stop_event.wait(POLL)
    finally:
        connection.close()


def render_next() -> bool:
    job = leases.claim_next()
    if job is None:
        return False
    with _heartbeat(job):
        rendering.run(job)
    return True


@contextmanager
def _surviving_faults(stop_event: threading.Event) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if is_busy(error):
            logger.warning("%s The report worker will try again.", BUSY)
        else:
            logger.exception("The report worker met a fault, and will try again.")
        connection.close()
        stop_event.wait(2)


@contextmanager
def _heartbeat(job: Rendering) -> Iterator[None]:
    """Renew the lease from a second thread, since layout can run long without reporting."""
    done = threading.Event()

    def beat() -> None:
        while not done.wait(HEARTBEAT):
            try:
                leases.renew(job)
            except DatabaseError:
                connection.close()
        connection.close()

    thread = threading.Thread(target=beat, name="report-heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
