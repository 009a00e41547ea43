"""Keeps a report worker running beside the server.

It is a process, not a thread, so that rendering a PDF never slows the pages.
"""

import logging
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

logger = logging.getLogger(__name__)

_SECONDS_TO_FINISH = 5


def _keep_alive(stop: threading.Event) -> None:
    command = [sys.executable, "-m", "config.processes", "attached-worker"]
    # From here `-m` finds our package, and never some folder named config where Fbio was started.
    folder = Path(__file__).resolve().parents[2]
    while not stop.is_set():
        # The worker ends when this pipe closes, as it does even if the server is killed.
        with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=folder) as worker:
            while worker.poll() is None and not stop.wait(1):
                pass
            try:
                worker.communicate(timeout=_SECONDS_TO_FINISH)
            except subprocess.TimeoutExpired:
                worker.kill()  # its job is taken up again at the next start
        if not stop.wait(2):
            logger.error("The report worker ended (%s). Starting another.", worker.returncode)


@contextmanager
def report_worker() -> Iterator[None]:
    stop = threading.Event()
    keeper = threading.Thread(target=_keep_alive, args=[stop], daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stop.set()
        keeper.join()
