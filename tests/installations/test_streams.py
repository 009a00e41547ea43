"""The command's standard streams, when they are not what one would hope."""

import shlex
import subprocess

import pytest

STUDY = "examples/kraft-mill.json"


@pytest.fixture
def shell(empty):
    def run(line):
        line = line.replace("fbio", f"{shlex.quote(empty.python)} -m config")
        return subprocess.run(
            ["bash", "-o", "pipefail", "-c", line],
            env=empty.environment,
            cwd=empty.folder,
            capture_output=True,
            text=True,
        )

    return run


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("fbio forms >/dev/full", 2, "fbio: No space left on device.\n"),
        ("fbio forms >&-", 0, ""),
        ("fbio read - <&-", 2, "fbio: The file is empty.\n"),
        (f"fbio evaluate {STUDY} --json | head -1", 141, ""),
    ],
)
def test_a_full_or_closed_stream_gives_no_traceback(shell, line, status, message):
    done = shell(line)
    assert (done.returncode, done.stderr) == (status, message)


def test_a_terminal_without_unicode_loses_no_exponent(shell):
    done = shell(f"PYTHONIOENCODING=ascii fbio evaluate {STUDY}")
    assert done.returncode == 0
    assert r"8.545\xd710\u207b\u2076" in done.stdout


def test_the_version(shell):
    assert shell("fbio --version").stdout.startswith("fbio 1.")
