"""Real installations, run as their owners run them: separate processes and a data directory."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 300  # seconds; only a fault takes this long


def wait_for(find, what, pause=0.05):
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(pause)
    return found


@dataclass
class Process:
    popen: subprocess.Popen
    log: Path

    @property
    def output(self):
        return self.log.read_text()

    def wait_for_output(self, pattern):
        def find():
            ended = self.popen.poll() is not None
            found = re.search(pattern, self.output)
            assert found or not ended, f"The process ended early:\n{self.output}"
            return found

        return wait_for(find, pattern)

    @property
    def url(self):
        return "http://" + self.wait_for_output(r"(?:is at http://|Listening on )([\d.:]+)")[1]

    def kill(self):
        """The process and all that it started, without warning."""
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()

    def stop(self):
        self.popen.terminate()
        return self.popen.wait(PATIENCE)


@dataclass
class Installation:
    data_dir: Path
    database_url: str = ""
    variables: dict = field(default_factory=dict)
    python: str = sys.executable
    folder: Path = ROOT

    @property
    def environment(self):
        # Without cached bytecode, which an installed package has, every start would be slow.
        ours = ("FBIO_", "DJANGO_", "DATABASE_URL", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        own = {"FBIO_DATA_DIR": str(self.data_dir), "DATABASE_URL": self.database_url}
        return {**inherited, **own, **self.variables}

    def run(self, *words, status=0, **options):
        """Runs Python with these arguments, and insists on the exit status."""
        done = subprocess.run(
            [self.python, *map(str, words)],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            timeout=PATIENCE * 3,
            **{"text": True, **options},
        )
        assert done.returncode == status, f"{words}\n{done.stdout}\n{done.stderr}"
        return done

    def fbio(self, *words, **options):
        return self.run("-m", "config", *words, **options)

    def django(self, *words, settings="config.settings", **options):
        return self.run("-m", "django", *words, f"--settings={settings}", **options)

    def call(self, function, *arguments):
        """Calls "module:function" in a process of the installation, and returns its answer."""
        done = self.run("-m", "tests.installations.inside", function, json.dumps(arguments))
        return json.loads(done.stdout.splitlines()[-1])

    @contextmanager
    def start(self, *words):
        with tempfile.NamedTemporaryFile(prefix="fbio-log-") as log:
            popen = subprocess.Popen(
                [self.python, *map(str, words)],
                env=self.environment,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
            process = Process(popen, Path(log.name))
            try:
                yield process
            finally:
                process.kill()

    def serve(self, *words):
        return self.start("-m", "config", "serve", "--port", 0, *words)
