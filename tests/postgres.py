"""A private PostgreSQL on a Unix socket, gone afterwards.

`python -m tests.postgres COMMAND...` runs a command with DATABASE_URL set to one.
"""

import glob
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import psycopg


def _tool(name):
    debian = sorted(glob.glob(f"/usr/lib/postgresql/*/bin/{name}"))
    found = shutil.which(name) or (debian and debian[-1])
    assert found, "PostgreSQL is not installed. scripts/test installs it."
    return found


class Cluster:
    def __init__(self, folder):
        self.folder = folder

    def new_database(self):
        """The DATABASE_URL of an empty database."""
        name = f"fbio_{secrets.token_hex(4)}"
        with psycopg.connect(
            host=self.folder, user="fbio", dbname="postgres", autocommit=True
        ) as c:
            c.execute(f"CREATE DATABASE {name}")
        return f"postgres://fbio@/{name}?host={quote(self.folder)}"


@contextmanager
def private_cluster(durable=False):
    # Under /tmp itself: a socket's path must be short, and open to the user postgres.
    with tempfile.TemporaryDirectory(prefix="fbio-pg-", dir="/tmp") as folder:
        owner = {}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "postgres")
            owner = {"user": "postgres", "group": "postgres", "extra_groups": []}

        def run(tool, *words):
            command = [_tool(tool), "-D", str(Path(folder, "data")), *words]
            subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL, **owner)

        run("initdb", "-U", "fbio", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")
        options = f"-k {folder} -c listen_addresses= -c fsync={'on' if durable else 'off'}"
        run("pg_ctl", "start", "-w", "-l", f"{folder}/log", "-o", options)
        try:
            yield Cluster(folder)
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


if __name__ == "__main__":
    with private_cluster() as cluster:
        status = subprocess.call(
            sys.argv[1:], env={**os.environ, "DATABASE_URL": cluster.new_database()}
        )
    sys.exit(status)
