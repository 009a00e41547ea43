"""Files named on the command line."""

import sys
from pathlib import Path

from measures.errors import InputError


def read_input(name: str) -> bytes:
    """The file's bytes; `-` is standard input."""
    try:
        return sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None


def write_output(name: str, content: bytes) -> None:
    try:
        Path(name).write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {name}: {error.strerror}.") from None
