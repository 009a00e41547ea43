"""The web server: waitress, set up for Fbio."""

import ctypes
import ipaddress
import signal
import socket
import sys

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import get_resolver

from accounts import links
from config.demo import first_start
from config.server import garbage
from forms_engine.methods.procedures import all_procedures
from measures.errors import InputError
from reports.pdf.typesetting import INSTALL_PANGO


def listen(host: str, port: int) -> socket.socket:
    """Takes the port before the slow part of starting, so that a clash is reported at once."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(
            f"Cannot listen on {host}, port {port}: {reason}. Choose another with --host or --port."
        ) from error


def announce(listener: socket.socket) -> None:
    host, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(host)
    shown = "127.0.0.1" if address.is_unspecified else f"[{host}]" if ":" in host else host
    url = settings.SITE_URL or f"http://{shown}:{port}"
    lines = [f"Fbio is at {url}/", f"Its data is in {settings.DATA_DIR}"]
    if settings.SITE_URL:
        lines += [f"Listening on {shown}:{port}"]
    if sign_ins := first_start.sign_ins():
        roles, emails = (max(len(row[column]) for row in sign_ins) for column in (0, 1))
        lines += ["", "This is the demo, with made-up data. Sign in as:"]
        lines += [f"  {role:{roles}}  {email:{emails}}  {word}" for role, email, word in sign_ins]
    elif path := links.first_administrator_path():
        lines += ["", "Create the first administrator (the link works once, for 24 hours):"]
        lines += [f"  {url}{path}"]
    if not address.is_loopback and not settings.BEHIND_HTTPS:
        lines += ["", "Passwords cross the network unencrypted. See FBIO_URL in docs/running.md."]
    if not _has_pango():
        lines += ["", "No PDF can be made until Pango is installed. On Debian and Ubuntu:"]
        lines += [f"  sudo {INSTALL_PANGO}"]
    print("\n".join([*lines, "", "Ctrl+C stops the server."]), flush=True)


def _has_pango() -> bool:
    """pip cannot install it, and otherwise the first to miss it would be an official who signs."""
    try:
        if sys.platform == "linux":
            ctypes.CDLL("libpangoft2-1.0.so.0")
    except OSError:
        return False
    return True


def warm_up() -> None:
    """Imports every view and form now, and spares requests the garbage collection of all that."""
    get_resolver().check()
    all_procedures()
    garbage.collect_between_requests()


def serve(listener: socket.socket) -> None:
    """Until SIGINT or SIGTERM. Requests that are under way get a few seconds to finish."""
    host = listener.getsockname()[0]
    if not settings.SITE_URL and host not in ("127.0.0.1", "::1"):
        # People come by names that we cannot know. No mail, and so no mailed link, is possible.
        settings.ALLOWED_HOSTS = ["*"]
    application = get_wsgi_application()
    warm_up()
    proxy = {
        "trusted_proxy": "*",
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=8,
        connection_limit=500,
        asyncore_use_poll=True,
        max_request_body_size=256 * 2**20,
        ident="Fbio",
        **(proxy if settings.BEHIND_HTTPS else {}),
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    announce(listener)
    connection.close()
    server.run()
