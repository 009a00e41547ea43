"""One-time links for choosing a password. Only a hash of each is stored."""

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from accounts.models import PasswordLink, User

INVITATION_LIFE = timedelta(days=7)
RESET_LIFE = timedelta(hours=24)


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _new_token(user: User | None, life: timedelta) -> str:
    token = secrets.token_urlsafe(32)
    PasswordLink.objects.create(
        user=user, token_hash=_hash(token), expires_at=timezone.now() + life
    )
    return token


@transaction.atomic
def password_path(user: User) -> str:
    """A new link for this person, which ends their earlier ones."""
    user.password_links.all().delete()
    token = _new_token(user, INVITATION_LIFE if user.is_invited else RESET_LIFE)
    return reverse("accounts:choose_password", args=[token])


def life_in_words(user: User) -> str:
    return "7 days" if user.is_invited else "24 hours"


def has_administrator() -> bool:
    return User.objects.filter(is_administrator=True, is_active=True).exists()


def first_administrator_path() -> str | None:
    if has_administrator():
        return None
    return reverse("accounts:first_administrator", args=[_new_token(None, RESET_LIFE)])


def find(token: str) -> PasswordLink | None:
    live = PasswordLink.objects.filter(expires_at__gt=timezone.now())
    return live.filter(token_hash=_hash(token)).select_related("user").first()


def spend(link: PasswordLink) -> bool:
    """Ends the link and its like. Of two requests at once, only one is told True."""
    deleted, _ = PasswordLink.objects.filter(user=link.user).delete()
    return deleted > 0
