import base64
import re
import time

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor import totp

from tests.conftest import PASSWORD

SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"  # the key of RFC 6238's examples
NEW_PASSWORD = "quiet lagoon at noon"


def code_for(secret=SECRET, steps_ahead=0):
    """What an authenticator app shows, from another implementation than the product's."""
    app = totp.TOTP(base64.b32decode(secret), 6, SHA1(), 30)
    return app.generate(time.time() + 30 * steps_ahead).decode()


def give_second_factor(user):
    from allauth.mfa.totp.internal.auth import TOTP  # needs Django, unlike the rest of this file

    TOTP.activate(user, SECRET)


def link_in(text):
    return re.search(r"/account/link/[\w-]+/", text)[0]


def post_sign_in(client, user, password=PASSWORD, **extra):
    return client.post("/account/sign-in/", {"login": user.email, "password": password}, **extra)


def choose(client, path, password=NEW_PASSWORD):
    return client.post(path, {"password1": password, "password2": password})


def is_signed_in(client):
    return client.get("/account/").status_code == 200
