import argparse
import os

from config import locations, startup


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port: give a number up to 65535")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--demo", action="store_true", help="serve made-up plants, apart from your real data"
    )
    parser.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: %(default)s)"
    )
    parser.add_argument(
        "--port", type=_port, default=8000, help="0 picks a free one (default: %(default)s)"
    )


def run(args: argparse.Namespace) -> int:
    # The settings and the worker's process both read these.
    os.environ["FBIO_DEMO"] = "1" if args.demo else ""
    os.environ["FBIO_DATA_DIR"] = str(locations.base_dir())
    startup.set_up_django()
    from config import locks, upgrading
    from config.demo import first_start
    from config.server import serving, supervisor

    with serving.listen(args.host, args.port) as listener, locks.in_use():
        with startup.plain_database_errors():
            upgrading.prepare_database()
        if args.demo:
            first_start.load_once()
        with supervisor.report_worker():
            serving.serve(listener)
    return 0
