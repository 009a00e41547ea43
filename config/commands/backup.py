import argparse
import sys
from pathlib import Path

from config import locations, startup
from measures.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="the zip file to write, or - for standard output"
    )


def run(args: argparse.Namespace) -> int:
    # Checked first, since loading the settings would make new keys here.
    if not locations.keys_dir().is_dir():
        raise InputError(_nothing_in(str(locations.data_dir())))
    startup.set_up_django()
    from django.db import connection

    from config import locks, upgrading
    from config.backups import writing

    with locks.in_use(), startup.plain_database_errors():
        if "django_migrations" not in connection.introspection.table_names():
            raise InputError(_nothing_in(startup.database_in_words()))
        # With other keys the backup would seem whole, and could never be started.
        upgrading.refuse_other_keys()
        if args.file == "-":
            if sys.stdout.isatty():
                raise InputError("A backup is not text. Redirect it to a file, or name one.")
            writing.write_to(sys.stdout.buffer)
            return 0
        path = Path(args.file)
        try:
            _refuse_other_files(path)
            writing.write(path)
        except OSError as error:
            raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    print(f"Backed up {startup.database_in_words()} and the keys to {path}.")
    print("It holds the private keys: keep it as safe as the server itself.")
    return 0


def _nothing_in(place: str) -> str:
    return f"There is no installation in {place}. Check FBIO_DATA_DIR and DATABASE_URL."


def _refuse_other_files(path: Path) -> None:
    from config.backups import opening

    if not path.exists():
        return
    if not path.is_file():
        raise InputError(f"{path} is not a file. Name the file to write, such as fbio-backup.zip.")
    with path.open("rb") as existing:
        if path.stat().st_size and not opening.is_backup(existing):
            raise InputError(f"{path} exists and is not an earlier backup. Choose another name.")
