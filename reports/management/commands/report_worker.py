import signal
import threading
from typing import Any

from django.core.management.base import BaseCommand

from reports.worker import run_worker


class Command(BaseCommand):
    help = "Render PDFs and send notifications until stopped. `fbio serve` does this by itself."

    def handle(self, *args: Any, **options: Any) -> None:
        stop = threading.Event()
        for name in (signal.SIGINT, signal.SIGTERM):
            signal.signal(name, lambda *_: stop.set())
        run_worker(stop)
