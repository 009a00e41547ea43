"""The server and the worker as separate processes: `python -m config.processes ROLE`."""

import argparse
import os
import signal
import sys
import threading
import urllib.request

from measures.errors import InputError


def web(args: argparse.Namespace) -> None:
    from config import startup

    startup.set_up_django()
    from config import locks, upgrading
    from config.server import serving

    with serving.listen(args.host, args.port) as listener, locks.in_use():
        with startup.plain_database_errors():
            upgrading.prepare_database()
        serving.serve(listener)


def worker(args: argparse.Namespace) -> None:
    _work(threading.Event())


def _work(stop: threading.Event) -> None:
    from config import startup

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    startup.set_up_django()
    from compliance.excursions.mailing import mail_excursions
    from config import locks, upgrading
    from reports.jobs.worker import run_worker

    with locks.in_use():
        with startup.plain_database_errors():
            upgrading.prepare_database()
        run_worker(stop, [mail_excursions])


def attached_worker(args: argparse.Namespace) -> None:
    """The worker of `fbio serve`, which ends when its standard input does."""
    stop, pipe = threading.Event(), os.dup(sys.stdin.fileno())
    # On Windows, loading a library can hang while a thread waits on standard input itself.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())

    def watch() -> None:
        os.read(pipe, 1)
        stop.set()

    threading.Thread(target=watch, daemon=True).start()
    _work(stop)


def check_web(args: argparse.Namespace) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        direct.open(f"http://127.0.0.1:{args.port}/health/", timeout=5).close()
    except OSError as error:
        raise InputError(f"The server on port {args.port} is not healthy: {error}") from error


def check_worker(args: argparse.Namespace) -> None:
    """A dead worker takes its container with it, so what is left to check is its database."""
    from config import startup

    startup.set_up_django()
    from accounts.models import KeyCheck

    with startup.plain_database_errors():
        KeyCheck.objects.exists()


ROLES = {
    "web": web,
    "worker": worker,
    "attached-worker": attached_worker,
    "check-web": check_web,
    "check-worker": check_worker,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("role", choices=ROLES)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=8000)
    args = parser.parse_args()
    try:
        ROLES[args.role](args)
    except InputError as error:
        print(f"fbio: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
