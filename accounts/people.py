"""What an administrator can do to someone's account."""

from allauth.mfa.models import Authenticator
from django import forms
from django.db import transaction

from accounts import history, mail
from accounts.models import User


def save_details(form: forms.ModelForm, actor: User) -> None:
    """Writes only the changed fields, so that a password chosen meanwhile is left alone."""
    if not form.changed_data:
        return
    person = form.instance
    before = User.objects.get(pk=person.pk)
    with transaction.atomic():
        person.save(update_fields=form.changed_data)
        for name in form.changed_data:
            label = forms.utils.pretty_name(name)
            change = f"from “{getattr(before, name)}” to “{getattr(person, name)}”"
            history.record(person, f"{label} changed {change}", actor)
        if person.email != before.email:
            person.password_links.all().delete()
    if person.email != before.email and not person.is_invited:
        text = f"{actor} changed the address of your Fbio account to {person.email}.\n"
        mail.send(before, "Your Fbio account was changed", text)


@transaction.atomic
def deactivate(person: User, actor: User) -> None:
    # Without its password the account's sessions stay dead, even after a reactivation.
    person.set_unusable_password()
    person.is_active = person.is_administrator = False
    person.save(update_fields=["password", "is_active", "is_administrator"])
    person.password_links.all().delete()
    history.record(person, "Deactivated", actor)


@transaction.atomic
def reactivate(person: User, actor: User) -> None:
    person.is_active = True
    person.save(update_fields=["is_active"])
    history.record(person, "Reactivated", actor)


@transaction.atomic
def set_administrator(person: User, actor: User, is_administrator: bool) -> None:
    person.is_administrator = is_administrator
    person.save(update_fields=["is_administrator"])
    change = "Made an administrator" if is_administrator else "No longer an administrator"
    history.record(person, change, actor)


def remove_second_factor(person: User, actor: User | None) -> None:
    Authenticator.objects.filter(user=person).delete()
    history.record_and_tell(person, "Second factor removed", actor)
