"""Mail to the people of the installation. It is plain text, so nothing in it is ever markup."""

import logging

from django.conf import settings
from django.core.mail import send_mail
from django.http import HttpRequest

from accounts.models import User

logger = logging.getLogger(__name__)


def absolute_url(path: str, request: HttpRequest | None = None) -> str:
    """SITE_URL is always set where mail is, so a mailed link never rests on a Host header."""
    if request is not None and not settings.SITE_URL:
        return request.build_absolute_uri(path)
    return f"{settings.SITE_URL}{path}"


def send(user: User, subject: str, text: str) -> bool:
    """Whether the mail server took the message. A failure must not undo what it reports."""
    if not settings.MAIL_IS_SET_UP or not user.is_active:
        return False
    try:
        send_mail(" ".join(subject.split()), text, None, [user.email])
    except (OSError, ValueError) as error:
        logger.warning("Mail to %s was not sent: %s", user.email, error)
        return False
    return True
