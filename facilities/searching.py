from typing import TypeVar

from django.db.models import Model, Q, QuerySet

M = TypeVar("M", bound=Model)


def with_every_word(rows: QuerySet[M], words: str, *fields: str) -> QuerySet[M]:
    """Each word may stand in any of the fields, in any letter case."""
    for word in words.split():
        anywhere = Q()
        for field in fields:
            anywhere |= Q(**{f"{field}__icontains": word})
        rows = rows.filter(anywhere)
    return rows
