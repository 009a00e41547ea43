from django.conf import settings
from django.http import HttpRequest


def installation(request: HttpRequest) -> dict[str, bool]:
    return {"is_demo": settings.DEMO, "mail_is_set_up": settings.MAIL_IS_SET_UP}
