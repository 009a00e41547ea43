"""What people do at a real server."""

import json
import re
from http.client import HTTPException
from itertools import count

from tests.accounts.helpers import code_for
from tests.conftest import PASSWORD
from tests.installations.processes import wait_for


class EventGrid:
    """An event's page, saved cell by cell as its script does."""

    def __init__(self, visitor, path):
        self.visitor, self.path = visitor, path
        page = visitor.get(path)
        (grid,) = page.elements_with("data-save-url")
        self.address, self.basis = grid["data-save-url"], grid["data-basis"]
        self.seen = {
            cell["data-cell"]: cell["data-seen"] for cell in page.elements_with("data-cell")
        }

    def save(self, cell, text, unit=""):
        """The cell's state afterwards: saved, conflict or invalid."""
        edit = {"cell": cell, "text": text, "unit": unit, "seen": self.seen[cell]}
        body = json.dumps({"basis": self.basis, "edits": [edit]})
        answer = self.visitor.request("POST", self.address, body)
        assert answer.status == 200, answer.text
        answer = json.loads(answer.content)
        self.seen = {name: content["seen"] for name, content in answer["cells"].items()}
        return answer["outcomes"][cell]["state"]


def keep_saving(grid, confirmed):
    """Saves numbered notes until the server goes away, and lists those that it confirmed."""
    for number in count(1):
        note = f"{grid.path} {number}"
        try:
            assert grid.save("event/note", note) == "saved"
        except (OSError, HTTPException):
            return
        confirmed.append(note)


def sign(visitor, evaluation, password=PASSWORD):
    """Through the agreement, the check, the preview and the certification, to the signed PDF."""
    page = visitor.get(f"{evaluation}sign/")
    if "signature-agreement" in page.path:
        page = visitor.fill(page, {"agree": "on"}, title="Manager", password=password)
    preview = visitor.fill(page, note="Made-up data.").path
    assert "/previews/" in preview

    def rendered():
        page = visitor.get(preview)
        assert page.status == 200 and "Nothing was signed." not in page.text, page.words
        return 'name="password"' in page.text and page

    receipt = visitor.fill(wait_for(rendered, "the PDF", 0.3), {"certify": "on"}, password=password)
    assert receipt.path.endswith("/receipt/"), receipt.words
    return visitor.get(re.sub("receipt/$", "signed.pdf", receipt.path)).content


def sign_in_with_code(visitor, email):
    page = visitor.fill(visitor.get("/account/sign-in/"), login=email, password=PASSWORD)
    assert "/sign-in/" not in visitor.fill(page, code=code_for()).path
    return visitor
