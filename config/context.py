from django.conf import settings
from django.http import HttpRequest

from config import demo_setup


def installation(request: HttpRequest) -> dict[str, object]:
    return {
        "is_demo": settings.DEMO,
        "demo_sign_ins": demo_setup.sign_ins,
        "mail_is_set_up": settings.MAIL_IS_SET_UP,
    }
