"""The product's settings, with a data directory that is thrown away."""

import atexit
import os
import shutil
import tempfile

_scratch = tempfile.mkdtemp(prefix="fbio-test-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ["FBIO_DATA_DIR"] = _scratch
for _name in ("FBIO_DEMO", "FBIO_URL", "FBIO_MAIL_URL"):
    os.environ.pop(_name, None)
# Playwright keeps an event loop in the test's thread, which Django mistakes for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if "sqlite" in _database["ENGINE"]:
    # A file, not memory, so that threads contend for it as they do in a real installation.
    _database["TEST"] = {"NAME": os.path.join(_scratch, "test.sqlite3")}
    _database["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
