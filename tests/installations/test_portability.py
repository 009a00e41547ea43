"""Keeps out what would stop Fbio on Windows. It reads the source, and runs nothing there."""

import ast
import re
import subprocess
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
POSIX_MODULES = {"fcntl", "grp", "pty", "pwd", "resource", "syslog", "termios", "tty"}
POSIX_NAMES = re.compile(
    r"os\.(fork\w*|kill\w*|f?chown|fchmod|[gs]et(e?[ug]id|pgid|sid|pgrp)|nice|uname|mkfifo|lockf"
    r"|sched_\w+|register_at_fork|wait|O_(DIRECTORY|NOFOLLOW|NONBLOCK))"
    r"|signal\.(SIG(?!INT$|TERM$|_IGN$|_DFL$)\w+|alarm|setitimer|pause|pthread_\w+)"
    r"|socket\.AF_UNIX|select\.e?poll|time\.tzset|tempfile\.NamedTemporaryFile"
)


def faults(node):
    match node:
        case ast.With(items=[item]) if "suppress(ImportError" in ast.unparse(item):
            return  # it does without
        case ast.Import() | ast.ImportFrom():
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in (start + alias.name for alias in node.names):
                if name.partition(".")[0] in POSIX_MODULES or POSIX_NAMES.fullmatch(name):
                    yield node
        case ast.Attribute(value=ast.Name(id=module), attr=name):
            if POSIX_NAMES.fullmatch(f"{module}.{name}"):
                yield node
        case ast.keyword(arg="preexec_fn" | "pass_fds"):
            yield node
        case ast.Constant(value=str(text)) if re.search(r"%-[dmHIjy]|^/(dev|tmp|proc)/", text):
            yield node
        case ast.Call() if _takes_the_systems_encoding(node):
            yield node
    for child in ast.iter_child_nodes(node):
        yield from faults(child)


def _takes_the_systems_encoding(call):
    name, text = ast.unparse(call.func), ast.unparse(call)
    if re.search(r"encoding=|'utf-8'|'[rwax]\+?b'|os\.devnull", text):
        return False
    is_open = name == "open" or re.search(r"(?i)(path|draft|\))\.open$", name)
    return bool(is_open) or name.endswith((".read_text", ".write_text"))


@pytest.mark.parametrize(
    "source",
    [
        "import fcntl",
        "from os import fchmod",
        "os.kill(pid, 0)",
        "signal.SIGALRM",
        "run(command, preexec_fn=limit)",
        "f'{day:%-d %B}'",
        "path.read_text()",
        "open(name)",
    ],
)
def test_each_kind_of_fault_is_seen(source):
    assert len(list(faults(ast.parse(source)))) == 1


def test_the_product_uses_nothing_that_windows_lacks():
    packages = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}: {ast.unparse(node)}"
        for package in packages
        for path in (ROOT / package).rglob("*.py")
        for node in faults(ast.parse(path.read_text("utf-8")))
    ]
    assert found == []


def test_every_dependency_has_a_lower_bound():
    assert [each for each in PROJECT["project"]["dependencies"] if ">=" not in each] == []


def test_a_checkout_with_autocrlf_keeps_every_byte(tmp_path):
    files = {
        ".gitattributes": (ROOT / ".gitattributes").read_bytes(),
        "scripts/start": (ROOT / "scripts" / "start").read_bytes(),
        "tests/cases/windows.csv": b"a,b\r\n1,2\r\n",
        "tests/fixtures/mixed.pdf": b"%PDF\r\nxref\n",
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    for words in (["init"], ["add", "."], ["checkout-index", "--all", "--prefix=copy/"]):
        command = ["git", "-c", "core.autocrlf=true", *words]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert {name: (tmp_path / "copy" / name).read_bytes() for name in files} == files
