from django.conf import settings
from django.http import HttpRequest

from config.demo import first_start


def installation(request: HttpRequest) -> dict[str, object]:
    return {
        "is_demo": settings.DEMO,
        "demo_sign_ins": first_start.sign_ins,
        "mail_is_set_up": settings.MAIL_IS_SET_UP,
    }
