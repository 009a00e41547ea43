from accounts import mail
from accounts.models import AccountEvent, User


def record(user: User, description: str, actor: User | None) -> None:
    AccountEvent.objects.create(user=user, actor=actor, description=description)


def record_and_tell(user: User, description: str, actor: User | None) -> None:
    """For a change that the account's owner must hear of, in case it was not their wish."""
    record(user, description, actor)
    by_whom = f", by {actor}" if actor else ""
    mail.send(
        user,
        "Your Fbio account was changed",
        f"{description}{by_whom}.\n\n"
        "If you did not expect this, tell your administrator at once.\n\n"
        f"{mail.absolute_url('/account/')}\n",
    )
