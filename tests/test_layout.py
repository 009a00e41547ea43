import ast
from pathlib import Path

from tests.installations.test_wheel import PACKAGES

ROOT = Path(__file__).parents[1]


def test_each_package_says_what_belongs_in_it():
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("__init__.py")]
    silent = [file for file in files if not ast.get_docstring(ast.parse(file.read_text("utf-8")))]
    assert files
    assert [file for file in silent if file.parent.name != "migrations"] == []
