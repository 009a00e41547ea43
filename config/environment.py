"""Reads and checks the environment variables that configure an installation."""

import os
import re
import secrets
from email.utils import parseaddr
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import environ

from accounts.keys import read_or_create
from config import locations
from measures.errors import InputError

_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}


def secret(name: str) -> str:
    """A random key of the installation's own, made at its first start."""
    folder = locations.data_dir()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        key = read_or_create(
            locations.keys_dir() / name, lambda: secrets.token_urlsafe(64).encode()
        )
    except OSError as error:
        raise InputError(
            f"Cannot use {folder} as the data directory: {error.strerror}. "
            "Set FBIO_DATA_DIR to a folder that you may write to."
        ) from error
    return key.decode().strip()


def site_url() -> SplitResult:
    """The address that people type, or an empty one where none is set."""
    text = os.environ.get("FBIO_URL", "").strip().rstrip("/")
    if not text or locations.is_demo():
        return urlsplit("")
    problem = InputError(
        f"FBIO_URL is {text!r}. Give an address with no path, such as https://fbio.example.org."
    )
    try:
        url = urlsplit(text)
        usable = url.scheme in ("http", "https") and url.port != 0
    except ValueError:
        raise problem from None
    if not usable or url.path or url.query or url.fragment or url.username:
        raise problem
    # Django refuses every request for a host with any other character.
    if not re.fullmatch(r"[a-z0-9.:-]+", url.hostname or ""):
        raise InputError(
            f"FBIO_URL is {text!r}. A host name has only ASCII letters, digits, hyphens and dots."
        )
    return url


def database() -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL", "").strip()
    if not url or locations.is_demo():
        return _sqlite(locations.data_dir() / "fbio.sqlite3")
    problem = InputError(
        "DATABASE_URL must look like postgres://user:password@host:5432/name, with any special "
        "characters in the password percent-encoded. Leave it unset to use SQLite."
    )
    if not url.startswith(("postgres://", "postgresql://")):
        raise problem
    try:
        config = environ.Env.db_url_config(url)
    except ValueError:
        raise problem from None
    if not config.get("NAME"):
        raise problem
    config.setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
    return {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, **config}


def _sqlite(path: Path) -> dict[str, Any]:
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": path,
        "CONN_MAX_AGE": 600,
        "OPTIONS": {
            # Writers queue for the lock at BEGIN, where waiting is possible, not halfway through.
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,  # then people are told that it is busy
            # FULL: a save that was confirmed outlives a power cut.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }


def mail() -> dict[str, Any]:
    """Django's EMAIL_* settings, or none where no mail server is set."""
    url = os.environ.get("FBIO_MAIL_URL", "").strip()
    if not url or locations.is_demo():
        return {}
    problem = InputError(
        "FBIO_MAIL_URL must look like smtp+tls://user:password@host:587 "
        "(or smtp+ssl://, or smtp:// for no encryption)."
    )
    scheme = url.partition("://")[0]
    if scheme not in _MAIL_PORTS:
        raise problem
    if not site_url().netloc:
        raise InputError("FBIO_MAIL_URL needs FBIO_URL too, for the links in the mail.")
    try:
        config: dict[str, Any] = environ.Env.email_url_config(url)
    except ValueError:
        raise problem from None
    if not config["EMAIL_HOST"]:
        raise problem
    config["EMAIL_PORT"] = config["EMAIL_PORT"] or _MAIL_PORTS[scheme]
    return config


def mail_sender() -> str:
    text = os.environ.get("FBIO_MAIL_FROM", "").strip()
    if not text or locations.is_demo():
        return f"fbio@{site_url().hostname or 'localhost'}"
    if "\n" in text or not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(text)[1]):
        raise InputError(
            f"FBIO_MAIL_FROM is {text!r}. Give an address, such as fbio@example.org "
            "or Fbio <fbio@example.org>."
        )
    return text
