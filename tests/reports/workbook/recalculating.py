"""Has LibreOffice recalculate workbooks, and compares their cells with a Result."""

import io
import subprocess

import openpyxl
import pytest

from reports.workbook.assembly import assemble
from reports.workbook.xlsx import to_xlsx


class Trial:
    """A workbook with no cached values, so that every figure read back was recalculated."""

    def __init__(self, study, result):
        self.result = result
        self.assembly = assemble(study, result)
        self.book = openpyxl.load_workbook(io.BytesIO(to_xlsx(self.assembly.tabs, "Test")))
        self.recalculated = None

    def type_in(self, value, content):
        spot = self.assembly.typed[value]
        self.book[spot.tab.name][spot.address] = content

    def read(self, value):
        spot = self.assembly.spots[value]
        return self.recalculated[spot.tab.name][spot.address].value

    @property
    def state(self):
        return self.recalculated["Summary"]["B5"].value

    def mismatches(self, expected):
        """The cells of the forms that differ from those of the expected Result."""
        wanted = {value.key: value for sheet in expected.sheets for value in sheet.values()}
        ours = [value for sheet in self.result.sheets for value in sheet.values()]
        assert {value.key for value in ours} == wanted.keys()
        return [
            (value.key, self.read(value), wanted[value.key].plain)
            for value in ours
            if not _agrees(self.read(value), wanted[value.key])
        ]


def _agrees(cell, value):
    if value.state == "empty":
        return cell in (None, "")
    if not value.known:
        return isinstance(cell, str) and cell.startswith("#")
    if value.number is None:
        return cell == value.plain
    if value.line.key == "residual":
        return cell == pytest.approx(value.number, abs=1e-9)
    # A difference of nearly equal figures is as exact as those figures, and no more.
    size = max((abs(item.number or 0) for item in value.root().inputs()), default=0)
    noise = 1e-12 * size if value.root().formula and "-" in value.root().formula.text else 0
    return cell == pytest.approx(value.number, rel=1e-9, abs=noise)


def recalculate(trials, folder):
    files = [folder / f"{number}.xlsx" for number in range(len(trials))]
    for trial, file in zip(trials, files, strict=True):
        trial.book.save(file)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *files], check=True, capture_output=True, timeout=900)
    for trial, file in zip(trials, files, strict=True):
        trial.recalculated = openpyxl.load_workbook(folder / "out" / file.name, data_only=True)
