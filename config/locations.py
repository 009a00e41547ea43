"""Where an installation's files are. Importing this touches neither Django nor the disk."""

import os
from pathlib import Path

from measures.errors import InputError

_PACKAGE = Path(__file__).resolve().parent

# Holds templates/, static/ and examples/: a wheel carries them inside this package.
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent


def is_demo() -> bool:
    return os.environ.get("FBIO_DEMO") == "1"


def base_dir() -> Path:
    name = os.environ.get("FBIO_DATA_DIR") or "~/.local/share/fbio"
    try:
        return Path(name).expanduser().resolve()
    except RuntimeError:
        raise InputError(f"Cannot find {name}. Set FBIO_DATA_DIR to a full path.") from None


def data_dir() -> Path:
    """The folder of the keys and the SQLite database. The demo has its own, inside it."""
    return base_dir() / "demo" if is_demo() else base_dir()


def keys_dir() -> Path:
    return data_dir() / "keys"
