"""Looks up every value of every sheet in the annex, the way that a reader would."""

import random
import re
import subprocess
from dataclasses import replace
from html import unescape
from itertools import accumulate

import pytest

from forms_engine.core.study.file import load_study
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.methods.procedures import evaluate
from reports.pdf import render_pdf
from reports.pdf.annexes.lines import is_in_use, is_numbered, label_of, short_name
from reports.pdf.document import document_html
from reports.pdf.tabbing import PADDING, width
from tests.forms_engine.helpers import CASES, EXAMPLES, example


def plain(markup):
    return " ".join(unescape(re.sub("<[^>]+>", "", markup.replace("<br>", " "))).split())


def untabbed(line, widths):
    """Each word goes to the column under which it stands."""
    edges, cells = list(accumulate(widths)), [[] for _ in widths]
    for row in unescape(line).split("\n"):
        for word in re.finditer(r"\S+", row):
            left = PADDING + width(row[: word.start()])
            column = sum(edge <= left for edge in edges)
            assert left + width(word[0]) <= edges[column]
            cells[column].append(word[0])
    return [" ".join(cell) for cell in cells]


def tables_of(section):
    """Each as its title, headings and rows. A folded table is unfolded."""
    for table in re.findall(r"<table.*?</table>", section, re.S):
        widths = [int(each) for each in re.findall(r'<col style="width:(\d+)', table)]
        heads = [plain(each) for each in re.findall(r"<th(?: [^>]*)?>(.*?)</th>", table, re.S)]
        title = heads.pop(0) if 'class="title"' in table else ""
        rows = []
        for row in re.findall(r"<tr.*?</tr>", table.partition("<tbody>")[2], re.S):
            cells = re.findall(r"<td[^>]*>(.*?)</td>", row, re.S)
            rows.append(untabbed(cells[0], widths) if "tabbed" in row else list(map(plain, cells)))
        across = heads.index("") if "gutter" in table else len(heads)
        starts = range(0, len(heads), across + 1)
        yield title, heads[:across], [row[n : n + across] for n in starts for row in rows]


class PrintedForm:
    def __init__(self, section):
        self.heading = plain(re.search("<h3.*?</h3>", section, re.S)[0]).partition(". ")[2]
        self.tables = list(tables_of(section))
        self.whole = [(heads, rows) for title, heads, rows in self.tables if not title]
        self.legend = plain("".join(re.findall(r'<p class="f legend">.*?</p>', section, re.S)))

    def line(self, line, address):
        label, key = plain(label_of(line, False)), line.key * is_numbered(line, False)
        named = re.compile(re.escape(label) + ("($| = | – )" if line.kind == "number" else ""))
        found = []
        for heads, rows in self.whole:
            for row in rows:
                if heads[0] != "Line" or len(row) < 2 or row[0] != key:
                    continue
                if not named.match(row[1]):
                    continue
                if table := re.search(r"Table A\d+\.\d+", row[1]):
                    found += self.in_table(table[0], plain(short_name(line, False)), address)
                elif len(row) < len(heads):
                    found.append(row[-1] if len(row) > 2 else row[1])
                else:
                    ours = {
                        "value",
                        *(f"zone {v}" if n == "Zone" else v.lower() for n, v in address.items()),
                    }
                    found += [
                        cell
                        for head, cell in zip(heads[3:], row[3:], strict=True)
                        if head.lower() in ours or set(head.lower().split(", ")) <= ours
                    ]
        return found

    def cell(self, line, row_name, row_label, address):
        name = plain(short_name(line, True))
        address = address | {row_name: row_label.removeprefix(f"{row_name} ")}
        for title, heads, _ in self.tables:
            if (
                title
                and row_name in heads
                and (found := self.in_table(title.split(",")[0], name, address))
            ):
                return found
        label = f"{line.key}. " * is_numbered(line, True) + plain(label_of(line, True))
        whole = [
            row[n]
            for heads, rows in self.whole
            for n, head in enumerate(heads)
            if heads[0] == row_name and head.startswith(label)
            for row in rows
            if row[0] == row_label or len({each[n] for each in rows if each[0]}) == 1
        ]
        others = (
            t.split(",")[0] for t, _, _ in self.tables if t and t.split(",")[0] in self.legend
        )
        return [each for title in others for each in self.in_table(title, name, address)] or whole

    def in_table(self, wanted, name, address):
        return [
            row[n]
            for title, heads, rows in self.tables
            if title.split(",")[0] == wanted
            for n, head in enumerate(heads)
            if re.search(rf"(^|; ){re.escape(name)}($|; | \()", head) and head not in address
            for row in rows
            if all(cell == address[h] for h, cell in zip(heads, row, strict=True) if h in address)
        ]


def assert_every_value_is_found(study):
    result = evaluate(study)
    sections = re.findall(r"<section.*?</section>", document_html(study, result, None), re.S)
    printed = [PrintedForm(section) for section in sections if "<h3" in section]
    for sheet in result.sheets:
        scope, forms = sheet.scope, [form for form in printed if form.heading == sheet.heading]
        address = {
            "Compound": scope.compound.name if scope.compound else "—",
            "Event": str(scope.event or "—"),
            "Zone": str(scope.zone or "—"),
            "Part": scope.part.replace("-", " ") or "—",
        }
        for value in sheet.values():
            line = value.line
            if line.hidden or line.kind == "file" or not (value.known and is_in_use(value)):
                continue
            if value.row:
                where = (sheet.form.table.row_name, sheet.row_label(value.row), address)
                found = [each for form in forms for each in form.cell(line, *where)]
            else:
                found = [each for form in forms for each in form.line(line, address)]
            found = [re.sub(r"( †| ND| est\.)+$", "", each) for each in found]
            shown = " ".join(value.shown().split())
            assert shown in found or (line.kind != "number" and shown in " ".join(found)), value.key


# A monitoring report prints the rule's summary, and no annex of forms.
WITH_FORMS = sorted({path.stem for path in EXAMPLES.glob("*.json")} - {"kraft-mill-half-year"})


@pytest.mark.parametrize("name", WITH_FORMS)
def test_every_value_of_every_example(name):
    assert_every_value_is_found(example(name))


def test_every_value_of_a_chemical_plant_whose_zones_and_days_differ():
    chance, study = random.Random(1), load_study((CASES / "thirty-compounds.json").read_bytes())

    def scattered(event):
        zones = (
            replace(zone, temperature=replace(event.temperature, number=chance.randint(70, 85)))
            for zone in event.zones
        )
        return replace(event, zones=tuple(zones))

    events = tuple(map(scattered, study.events))
    assert_every_value_is_found(replace(study, events=events, evaluated=study.evaluated[8:16]))


def test_a_line_is_printed_once_only_while_it_is_the_same_everywhere():
    study = example("kraft-mill")
    dredged = {"mz-7~2025-06-09~67-56-1~z2": SheetEntries({"4": Entry(4.5, reason="Sounded")})}
    html = document_html(study, evaluate(study), None)
    assert html.count("Impoundment depth") == 1
    study = replace(study, entries={**study.entries, **dredged})
    assert "4.5 †" in document_html(study, evaluate(study), None)
    assert_every_value_is_found(study)


def test_figures_set_with_spaces_stand_flush_under_their_headings(tmp_path):
    study = example("linerboard-mill")
    (tmp_path / "a.pdf").write_bytes(render_pdf(study, evaluate(study)))
    command = ["pdftotext", "-bbox", tmp_path / "a.pdf", "-"]
    boxes = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    page = next(page for page in boxes.split("<page") if "(m/s)" in page)
    words = re.findall(r'yMin="([\d.]+)" xMax="([\d.]+)"[^>]*>([^<]+)<', page)
    top = min(float(y) for y, _, word in words if word == "(m/s)")
    table = [(float(right), word) for y, right, word in words if top <= float(y) < top + 45]
    heads = [right for right, word in table if word == "(m/s)"]
    figures = [right for right, word in table if "×10" in word]
    assert len(figures) >= 12
    assert all(min(abs(right - head) for head in heads) < 0.8 for right in figures)
