"""A person at a real server, without a browser: keeps cookies, reads forms and sends them."""

import http.client
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from http.cookies import SimpleCookie
from urllib.parse import urlencode, urljoin, urlsplit

from tests.conftest import PASSWORD
from tests.installations.processes import PATIENCE


@dataclass
class Form:
    attributes: dict
    values: dict = field(default_factory=dict)


class _Reader(HTMLParser):
    """Collects each form with the values that a browser would send."""

    def __init__(self):
        super().__init__()
        self.forms, self.elements = [], []
        self.values = {}
        self.select = self.textarea = None

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        name = None if "disabled" in given else given.get("name")
        self.elements.append(given)
        if tag == "form":
            self.forms.append(Form(given))
            self.values = self.forms[-1].values
        elif tag == "input" and name:
            if given.get("type") not in ("checkbox", "radio"):
                self.values[name] = given.get("value") or ""
            elif "checked" in given:
                self.values.setdefault(name, []).append(given.get("value", "on"))
        elif tag == "select":
            self.select = name
        elif tag == "option" and self.select:
            if "selected" in given or self.select not in self.values:
                self.values[self.select] = given.get("value") or ""
        elif tag == "textarea" and name:
            self.textarea, self.values[name] = name, ""

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag == "form":
            self.values = {}
        elif tag == "textarea":
            self.textarea = None


@dataclass
class Page:
    path: str
    status: int
    headers: http.client.HTTPMessage
    content: bytes

    @property
    def text(self):
        return self.content.decode()

    @property
    def words(self):
        return " ".join(re.sub("<[^>]*>", " ", self.text).split())[:2000]

    def _read(self):
        reader = _Reader()
        reader.feed(self.text)
        return reader

    def elements_with(self, attribute):
        return [element for element in self._read().elements if attribute in element]

    @property
    def addresses(self):
        elements = self._read().elements
        found = (element.get(key) for element in elements for key in ("href", "src", "hx-get"))
        return [urljoin(self.path, address) for address in found if address]

    def form_with(self, *names):
        found = [form for form in self._read().forms if set(names) <= set(form.values)]
        assert found, f"{self.path} ({self.status}) has no form with {names}: {self.words}"
        return found[0]


class Visitor:
    """Given several servers, it takes them in turn, as a load balancer would."""

    def __init__(self, *urls, headers=None):
        self.servers = [urlsplit(url).netloc for url in urls]
        self.headers = headers or {}
        self.cookies = SimpleCookie()

    def request(self, method, path, body=None, headers=None):
        self.servers.append(self.servers.pop(0))
        cookie = "; ".join(f"{name}={morsel.value}" for name, morsel in self.cookies.items())
        sent = {"Cookie": cookie, **self.headers, **(headers or {})}
        if isinstance(body, dict):
            body = urlencode(body, doseq=True)
            sent["Content-Type"] = "application/x-www-form-urlencoded"
        if method == "POST":
            sent["X-CSRFToken"] = self.cookies["csrftoken"].value
        connection = http.client.HTTPConnection(self.servers[0], timeout=PATIENCE)
        try:
            connection.request(method, path, body, sent)
            response = connection.getresponse()
            page = Page(path, response.status, response.headers, response.read())
        finally:
            connection.close()
        for line in page.headers.get_all("Set-Cookie", []):
            self.cookies.load(line)
        return page

    def _follow(self, page):
        while page.status in (302, 303):
            page = self.request("GET", urljoin(page.path, page.headers["Location"]))
        return page

    def get(self, path):
        return self._follow(self.request("GET", path))

    def post(self, path, values):
        return self._follow(self.request("POST", path, values))

    def fill(self, page, ticked=None, **typed):
        form = page.form_with(*typed)
        values = {**form.values, **(ticked or {}), **typed}
        return self.post(form.attributes.get("action") or page.path, values)

    def sign_in(self, email, password=PASSWORD):
        page = self.fill(self.get("/account/sign-in/"), login=email, password=password)
        assert "/sign-in/" not in page.path, page.words
        return self
