"""Evaluations made from examples/, and a client that talks to them as static/js/live.js does."""

import json
import re
from html import unescape
from pathlib import Path

from forms_engine.core.study.file import load_study
from forms_engine.editing.requests import Upload
from forms_engine.opening import open_study
from tests.factories import make_facility

EXAMPLES = Path(__file__).parents[3] / "examples"
EXAMPLE_NAMES = sorted(path.stem for path in EXAMPLES.glob("*.json"))


def example(name):
    return load_study((EXAMPLES / f"{name}.json").read_bytes())


def open_example(name, facility=None):
    """The example as an Evaluation, in a new facility unless one is given."""
    study = example(name)
    wanted = {file.name for file in study.attachments}
    uploads = [
        Upload(path.name, path.read_bytes()) for path in EXAMPLES.iterdir() if path.name in wanted
    ]
    return open_study(facility or make_facility(study.facility.name), study, None, uploads)[0]


def text_of(html):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", re.sub(r"</?su[bp]>", "", html))).split())


def attribute(html, name, within=""):
    """The attribute of the first tag that has it, and that holds the text `within`."""
    tags = (tag for tag in re.findall(rf'<[^>]* {name}="[^>]*>', html) if within in tag)
    return unescape(re.search(rf' {name}="([^"]*)"', next(tags))[1])


class LivePage:
    def __init__(self, client, url):
        self.client = client
        self.html = client.get(url).content.decode()
        self.url = attribute(self.html, "data-url")
        self.carried = "basis" if "data-basis" in self.html else "entries"
        self.state = attribute(self.html, f"data-{self.carried}")

    def type(self, cell, text, unit=""):
        """Returns the edit's outcome."""
        tag = f'data-cell="{cell}"'
        edit = {"cell": cell, "text": text, "unit": unit, "seen": ""}
        if tag in self.html:
            edit["seen"] = attribute(self.html, "data-seen", tag)
        return self.send(edits=json.dumps([edit]))["outcomes"][cell]

    def send(self, **fields):
        self.response = self.client.post(self.url, {self.carried: self.state, **fields})
        answer = self.response.json()
        self.html, self.state = answer.get("html", self.html), answer.get(self.carried, self.state)
        return answer

    @property
    def text(self):
        return text_of(self.html)
