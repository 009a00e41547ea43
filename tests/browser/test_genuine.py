import hashlib

from playwright.sync_api import expect

from tests.reports.helpers import make_mill, render_blank


def test_a_stranger_chooses_the_file_and_only_its_hash_is_sent(page, monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
    pdf = bytes(make_mill().sign().contents.pdf)
    sent = []
    page.on("request", lambda request: request.post_data and sent.append(request.post_data))
    page.goto("/")
    page.get_by_role("link", name="Is a signed PDF genuine?").click()
    for content, answer in ((pdf, "Genuine and current"), (pdf + b"\n", "Not known here")):
        page.wait_for_load_state()
        file = {"name": "report.pdf", "mimeType": "application/pdf", "buffer": content}
        page.get_by_label("Signed PDF").set_input_files(file)
        expect(page.locator("#answer")).to_contain_text(answer)
        assert sent[-1].partition("&")[2] == f"sha256={hashlib.sha256(content).hexdigest()}"
