"""Opening a workbook once in a process of its own, before the server is trusted with it.

calamine sets aside the memory that a file asks for, and ends the whole process if it cannot.
"""

import os
import subprocess
import sys
from contextlib import suppress

from measures.errors import InputError
from readers import limits
from readers.files.detection import OLD_WORKBOOK, ZIP, open_tables
from readers.files.workbooks import DAMAGED

_SECONDS = 120
_MEMORY = 3000 * limits.MEGABYTE


def check_file(data: bytes) -> None:
    """Raises InputError for a file that cannot be opened."""
    limits.check_size(len(data))
    if not data.startswith((OLD_WORKBOOK, *ZIP)):
        open_tables(data)
        return
    try:
        trial = subprocess.run(
            [sys.executable, "-m", __name__],
            input=data,
            capture_output=True,
            timeout=_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
    except subprocess.TimeoutExpired:
        raise limits.too_large("The file takes too long to open", f"{_SECONDS} seconds") from None
    if trial.returncode or trial.stdout:
        raise InputError(trial.stdout.decode() or DAMAGED)


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        open_tables(sys.stdin.buffer.read())
    except InputError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
