"""The electronic signature agreement of 40 CFR 3.3, which an official makes once."""

from django.utils import timezone

from accounts.models import User
from facilities import chain, changes
from facilities.models import Facility
from reports.models import SignatureAgreement

TERMS = (
    "My password, with my second factor if I use one, is my electronic signature device. I alone "
    "will use it. I will protect it from compromise and will not let anyone sign for me.",
    "If I find any evidence that it has been compromised, or get a receipt for something that I "
    "did not sign, I will promptly report that to each agency that relies on my signatures and to "
    "this installation's administrator.",
    "I am as legally bound, obligated and responsible by a signature made with it as by my "
    "handwritten signature.",
    "I will sign only for a facility of which I am a responsible official, and will tell the "
    "administrator when that ends.",
)


def agreement_of(user: User) -> SignatureAgreement | None:
    return SignatureAgreement.objects.filter(user=user).first()


def agree(user: User, facility: Facility, title: str) -> SignatureAgreement:
    """Record the agreement, in the log of the facility at which it was made."""
    terms = {"name": str(user), "title": title, "text": "\n".join(TERMS)}
    with chain.locked(facility.pk):
        agreement, made = SignatureAgreement.objects.get_or_create(
            user=user, defaults={**terms, "signed_at": timezone.now()}
        )
        if made:
            changes.log(facility, user, "agreed", agreement, None, terms)
    return agreement
