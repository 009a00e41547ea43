"""Fills the demo at its first start, and remembers its sign-ins."""

import json

from django.conf import settings
from django.db import transaction

from accounts.models import User

_FILE = "sign-ins.json"


def load_once() -> None:
    if User.objects.exists():
        return
    from config.demo import load_demo

    print(
        "Loading the made-up plants of the demo. This happens once, and takes up to a minute.",
        flush=True,
    )
    # All or nothing, so that an interrupted first start can be repeated.
    with transaction.atomic():
        (settings.DATA_DIR / _FILE).write_text(json.dumps(list(load_demo())), "utf-8")


def sign_ins() -> list[list[str]]:
    """Role, address and password of each demo account."""
    path = settings.DATA_DIR / _FILE
    return json.loads(path.read_text("utf-8")) if settings.DEMO and path.exists() else []
