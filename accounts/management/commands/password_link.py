from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from accounts import history, links, mail, people
from accounts.busy import BUSY, is_busy
from accounts.models import User, normalize_address


class Command(BaseCommand):
    help = "Prints a link for choosing a new password, for an administrator who is locked out."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--remove-second-factor", action="store_true")

    def handle(self, *args: Any, email: str, remove_second_factor: bool, **options: Any) -> None:
        try:
            user = User.objects.filter(email=normalize_address(email), is_active=True).first()
        except DatabaseError as error:
            raise CommandError(
                f"Cannot read the accounts ({error}). Check FBIO_DATA_DIR and DATABASE_URL."
            ) from error
        if user is None:
            raise CommandError(f"No active person has the address {email}.")
        try:
            if remove_second_factor:
                people.remove_second_factor(user, None)
            history.record_and_tell(user, "Password link printed on the server", None)
            path = links.password_path(user)
        except DatabaseError as error:
            if is_busy(error):
                raise CommandError(f"{BUSY} Try again in a moment.") from error
            raise
        self.stdout.write(mail.absolute_url(path))
