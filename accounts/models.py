from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models


def normalize_address(email: str) -> str:
    return email.strip().lower()


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email, **fields)
        user.set_password(password)
        user.save()
        return user

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=normalize_address(username or ""))


class User(AbstractBaseUser):
    """A person. Signatures and the change log name them, so they are deactivated, never deleted."""

    email = models.EmailField("e-mail address", unique=True)
    full_name = models.CharField(max_length=150)
    job_title = models.CharField(max_length=150, blank=True)
    is_administrator = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["full_name", "email"]

    def __str__(self) -> str:
        return self.full_name or self.email

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.email = normalize_address(self.email)
        super().save(*args, **kwargs)

    @property
    def is_invited(self) -> bool:
        """True until the person has followed their invitation and chosen a password."""
        return not self.has_usable_password()


class PasswordLink(models.Model):
    """A one-time link for choosing a password. With no user, it creates the first administrator."""

    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="password_links")
    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Link for {self.user or 'the first administrator'}"


class AccountEvent(models.Model):
    """A change to an account, above all one that bears on who could sign in its name."""

    user = models.ForeignKey(User, models.PROTECT, related_name="account_events")
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    description = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.description


class CacheEntry(models.Model):
    """The table of Django's database cache, where every process counts the same attempts."""

    cache_key = models.CharField(max_length=255, primary_key=True)
    value = models.TextField()
    expires = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.cache_key


class KeyCheck(models.Model):
    """One row, by which a process can tell that its keys are the ones this database goes with."""

    fingerprint = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.fingerprint
