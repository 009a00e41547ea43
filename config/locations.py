"""Where an installation's files are. Importing this touches neither Django nor the disk."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# Holds templates/, static/ and examples/: a wheel carries them inside this package.
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent


def is_demo() -> bool:
    return os.environ.get("FBIO_DEMO") == "1"


def base_dir() -> Path:
    return Path(os.environ.get("FBIO_DATA_DIR") or "~/.local/share/fbio").expanduser().resolve()


def data_dir() -> Path:
    """The folder of the keys and the SQLite database. The demo has its own, inside it."""
    return base_dir() / "demo" if is_demo() else base_dir()


def keys_dir() -> Path:
    return data_dir() / "keys"
