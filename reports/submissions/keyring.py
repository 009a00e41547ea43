"""The running installation's signing key."""

from django.conf import settings

from accounts.models import User
from facilities import changes
from facilities.models import Facility
from reports.signing.keys import KeyStore, SigningKey


def key_store() -> KeyStore:
    return KeyStore(settings.KEYS_DIR)


def our_certificates() -> dict[str, str]:
    store = key_store()
    store.current()  # with no certificate at all, a foreign key would be merely unknown
    return dict.fromkeys(store.fingerprints(), "a key of this installation")


def replace_key(key: SigningKey, administrator: User) -> None:
    """The key signs for every facility, so each one's log tells of it."""
    from reports.signing.trial import require_able_to_sign  # slow to import

    require_able_to_sign(key)
    store = key_store()
    before = {"signing certificate": store.current().certificate.fingerprint}
    after = {"signing certificate": key.certificate.fingerprint}
    store.replace(key)
    for facility in Facility.objects.all():
        changes.log(facility, administrator, "replaced the signing key of", facility, before, after)
