import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from config import startup
from measures.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a file made by `fbio backup`, or - for standard input"
    )
    parser.add_argument(
        "--overwrite", action="store_true", help="replace an installation that holds data"
    )


@contextmanager
def _opened(name: str) -> Iterator[IO[bytes]]:
    if name == "-":
        with tempfile.TemporaryFile() as copy:  # a zip is read from its end
            shutil.copyfileobj(sys.stdin.buffer, copy)
            yield copy
    else:
        with open(name, "rb") as file:
            yield file


def run(args: argparse.Namespace) -> int:
    try:
        with _opened(args.file) as stream:
            return _restore(stream, args)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"Cannot restore: {error.filename or args.file}: {error.strerror}."
        ) from error


def _restore(stream: IO[bytes], args: argparse.Namespace) -> int:
    startup.set_up_django()
    from config import locks
    from config.backups import checking, opening, restoring

    backup = opening.read(stream, "Standard input" if args.file == "-" else args.file)
    place = startup.database_in_words()
    with locks.sole_use(), startup.plain_database_errors():
        if restoring.holds_data():
            if not args.overwrite:
                raise InputError(
                    f"There is already an installation in {place}. Nothing was changed. "
                    "Add --overwrite to replace it, or restore into a new FBIO_DATA_DIR "
                    "(with PostgreSQL, also an empty database)."
                )
            print(f"What was there is kept in {restoring.keep_what_is_there()}", flush=True)
        restoring.restore(backup)
        print(f"Restored the backup of {backup.made_at} into {place}.", flush=True)
        report = checking.check_records()
    print(report.summary)
    for fault in report.faults:
        print(f"fbio: {fault}", file=sys.stderr)
    return 1 if report.faults else 0
