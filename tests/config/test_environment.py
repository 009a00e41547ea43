import re
import stat
from concurrent.futures import ThreadPoolExecutor
from secrets import token_bytes

import pytest

from accounts.keys import read_or_create
from config import environment, locations
from measures.errors import InputError


def test_the_demo_never_uses_the_real_database_keys_or_mail(monkeypatch, tmp_path):
    monkeypatch.setenv("FBIO_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("DATABASE_URL", "postgres://fbio@localhost/real")
    monkeypatch.setenv("FBIO_MAIL_URL", "smtp://localhost")
    real_key = environment.secret("key")
    monkeypatch.setenv("FBIO_DEMO", "1")
    assert environment.database()["NAME"] == tmp_path / "demo" / "fbio.sqlite3"
    assert environment.secret("key") != real_key
    assert environment.mail() == {}


def test_a_key_is_made_once_even_by_many_at_once_and_is_private(tmp_path):
    path = tmp_path / "keys" / "key"
    with ThreadPoolExecutor(8) as pool:
        keys = set(pool.map(lambda _: read_or_create(path, token_bytes), range(8)))
    assert keys == {path.read_bytes()}
    assert list(path.parent.iterdir()) == [path]
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_mail_server_is_read_from_its_address(monkeypatch):
    monkeypatch.setenv("FBIO_URL", "https://fbio.example.org/")
    monkeypatch.setenv("FBIO_MAIL_URL", "smtp+tls://fbio%40example.org:p%2Fw@mail.example.org:587")
    expected = {
        "EMAIL_BACKEND": "django.core.mail.backends.smtp.EmailBackend",
        "EMAIL_HOST": "mail.example.org",
        "EMAIL_PORT": 587,
        "EMAIL_HOST_USER": "fbio@example.org",
        "EMAIL_HOST_PASSWORD": "p/w",
        "EMAIL_USE_TLS": True,
    }
    assert expected.items() <= environment.mail().items()


@pytest.mark.parametrize(("scheme", "port"), [("smtp", 25), ("smtp+tls", 587), ("smtp+ssl", 465)])
def test_a_mail_server_has_its_usual_port(monkeypatch, scheme, port):
    monkeypatch.setenv("FBIO_URL", "https://fbio.example.org")
    monkeypatch.setenv("FBIO_MAIL_URL", f"{scheme}://mail.example.org")
    assert environment.mail()["EMAIL_PORT"] == port


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("FBIO_URL", "fbio.example.org", environment.site_url),
        ("FBIO_URL", "https://example.org/fbio", environment.site_url),
        ("FBIO_URL", "https://example.org:port", environment.site_url),
        ("DATABASE_URL", "mysql://fbio:hidden@localhost/fbio", environment.database),
        ("DATABASE_URL", "postgres://fbio:hidden@localhost", environment.database),
        ("DATABASE_URL", "postgres://fbio:hidden@localhost:port/fbio", environment.database),
        ("FBIO_MAIL_URL", "mail.example.org", environment.mail),
        ("FBIO_MAIL_URL", "smtp://fbio:hidden@mail.example.org", environment.mail),
        ("FBIO_URL", "https://fbio_server.example.org", environment.site_url),
        ("FBIO_URL", "https://", environment.site_url),
        ("FBIO_MAIL_FROM", "Fbio at the mill", environment.mail_sender),
        ("FBIO_DATA_DIR", "~no-such-user/fbio", locations.base_dir),
        ("FBIO_DATA_DIR", __file__, lambda: environment.secret("key")),
    ],
)
def test_a_bad_setting_is_named_and_its_password_is_not(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=name) as caught:
        read()
    assert "hidden" not in str(caught.value)


def test_no_template_holds_what_the_security_policy_would_block():
    blocked = re.compile(
        r"""\sstyle=|<style|\shx-on|\son[a-z]+=["']|<script(?![^>]*\s(src=|type="application/json"))"""
        r"""|(src|<link[^>]*href)="(https?:)?//"""
    )
    pages = [
        path
        for path in (locations.ASSETS_DIR / "templates").rglob("*.html")
        if "pdf" not in path.parts
    ]
    assert len(pages) > 20
    assert [str(path) for path in pages if blocked.search(path.read_text())] == []
