"""The package as people install it, run far from the checkout."""

import ast
import importlib.metadata
import re
import subprocess
import sys
import sysconfig
import tomllib
import zipfile

import pytest
from packaging.utils import canonicalize_name

from tests.installations import work
from tests.installations.processes import ROOT, Installation
from tests.installations.visitor import Visitor

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def python(*words):
    return subprocess.run([sys.executable, *words], check=True, capture_output=True, text=True)


@pytest.fixture
def installed(tmp_path):
    """Fbio from its wheel, in a new environment that borrows only the dependencies from ours."""
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    assert not [name for name in zipfile.ZipFile(wheel).namelist() if name.startswith("tests/")]
    python("-m", "venv", "--without-pip", tmp_path / "venv")
    own_python = tmp_path / "venv/bin/python"
    python("-m", "pip", "--python", own_python, "install", "--no-deps", "--no-index", wheel)
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return Installation(tmp_path / "data", python=str(own_python), folder=tmp_path)


def test_the_installed_demo_serves_styled_pages_and_signs(installed, tmp_path):
    fbio = tmp_path / "venv/bin/fbio"
    where = installed.run("-c", "import config.locations as l; print(l.ASSETS_DIR)").stdout
    assert where.startswith(str(tmp_path))
    with installed.start(fbio, "serve", "--demo", "--port", 0) as server:
        official = Visitor(server.url)
        email, password = server.wait_for_output(r"(?i)official.*?(\S+@\S+) +(.+)\n").groups()
        home = official.sign_in(email, password).get("/")
        assert "made up" in home.text
        assert not (installed.data_dir / "fbio.sqlite3").exists(), "the demo keeps to itself"

        pages = [home]
        for pattern in (r"/facilities/\d+/", r".*/units/\d+/", r".*/evaluations/\d+/"):
            pages = [official.get(path) for page in pages for path in links(page, pattern)]
        assert {page.status for page in pages} == {200}
        files = {path for page in pages for path in links(page, "/static/.*")}
        assert "/static/css/fbio.css" in files
        assert {official.get(path).status for path in files} == {200}

        draft = next(page for page in pages if is_ready_to_sign(official, page))
        (tmp_path / "signed.pdf").write_bytes(work.sign(official, draft.path, password))
        assert "Traceback" not in server.output
    installed.run(fbio, "verify", "signed.pdf")


def links(page, pattern):
    return sorted({path for path in page.addresses if re.fullmatch(pattern, path)})


def is_ready_to_sign(official, page):
    text = official.get(f"{page.path}sign/").text
    return 'name="note"' in text or 'name="agree"' in text


def test_every_package_that_the_product_imports_is_pinned_for_it():
    pins = (ROOT / "requirements.txt").read_text().splitlines()[1:]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    pinned = {canonicalize_name(pin.partition("==")[0]) for pin in pins}
    imported = set()
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    providers = importlib.metadata.packages_distributions()
    unpinned = [
        name
        for name in sorted(imported - set(PACKAGES) - sys.stdlib_module_names)
        if not pinned & set(map(canonicalize_name, providers.get(name, [])))
    ]
    assert unpinned == []
