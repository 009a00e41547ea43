"""The tables as they were after some migrations, and their rows in a form that either database reads."""

import base64
import datetime
import decimal
import uuid
from collections.abc import Iterable
from typing import Any

from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, Model

Step = tuple[str, str]  # an app and one of its migrations

# Sessions and counts of failed sign-ins are not worth keeping, and would sign people back in.
_LEFT_OUT = {"django_session", "accounts_cacheentry"}


def unknown_steps(steps: Iterable[Step]) -> str:
    """Those that this version lacks, in words."""
    known = MigrationLoader(None, replace_migrations=False).disk_migrations
    return ", ".join(sorted(".".join(step) for step in steps if step not in known))


def models_after(steps: Iterable[Step]) -> dict[str, type[Model]]:
    loader = MigrationLoader(None, replace_migrations=False)
    state = loader.graph.make_state(sorted(steps), real_apps=loader.unmigrated_apps)
    return {
        model._meta.db_table: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.db_table not in _LEFT_OUT
    }


def stored_fields(model: type[Model]) -> list[Field]:
    return [field for field in model._meta.local_concrete_fields if not field.generated]


def rows_at_a_time(model: type[Model]) -> int:
    """Few where a row may hold a PDF, an upload or a frozen result."""
    kinds = {field.get_internal_type() for field in stored_fields(model)}
    return 4 if "BinaryField" in kinds else 200 if "JSONField" in kinds else 2000


def to_json(value: object) -> str:
    """Unlike Django's serializers this keeps microseconds, which the change log's hashes cover."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, decimal.Decimal | uuid.UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def from_json(field: Field, value: Any) -> Any:
    return None if value is None else field.to_python(value)
