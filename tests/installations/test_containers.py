"""The commands of docker-compose.yml, run without containers on a real PostgreSQL."""

from contextlib import ExitStack
from urllib.parse import urlsplit

import yaml

from tests.installations import work
from tests.installations.conftest import RECORDS
from tests.installations.processes import ROOT, Installation
from tests.installations.visitor import Visitor

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
SITE = "https://fbio.example.org"
FROM_THE_PROXY = {
    "Host": "fbio.example.org",
    "Origin": SITE,
    "X-Forwarded-Proto": "https",
    "X-Forwarded-For": "127.0.0.2",
}


def python_arguments(command):
    assert command[0] == "python"
    return command[1:]


def health_check(service):
    return python_arguments(SERVICES[service]["healthcheck"]["test"][1:])


def test_nothing_has_a_default_secret_or_runs_as_root():
    for service in SERVICES.values():
        secrets = [value for name, value in service["environment"].items() if "PASSWORD" in name]
        assert secrets
        assert all(value.startswith("${FBIO_DB_PASSWORD:?") for value in secrets)
        assert service["healthcheck"]
        assert service["volumes"]
    assert "\nUSER fbio\n" in (ROOT / "Dockerfile").read_text()


def test_two_web_processes_and_a_worker_are_one_installation(postgres, tmp_path):
    site = Installation(tmp_path / "data", postgres.new_database(), {"FBIO_URL": SITE})
    web = [*python_arguments(SERVICES["web"]["command"]), "--host", "127.0.0.1", "--port", 0]
    with ExitStack() as running:
        # All at once, on an empty database and with no keys yet.
        servers = [running.enter_context(site.start(*web)) for _ in range(2)]
        worker = running.enter_context(site.start(*python_arguments(SERVICES["worker"]["command"])))
        urls = [server.url for server in servers]
        assert servers[0].wait_for_output(f"{SITE}/account/first/")
        for url in urls:
            site.run(*health_check("web"), "--port", urlsplit(url).port)
        site.run(*health_check("worker"))
        addresses = site.call(f"{RECORDS}:kraft_mill")

        plain = Visitor(*urls, headers={"Host": "fbio.example.org"}).request("GET", "/people/")
        assert (plain.status, plain.headers["Location"]) == (301, f"{SITE}/people/")

        official = Visitor(*urls, headers=FROM_THE_PROXY).sign_in("official@example.org")
        assert official.cookies["fbio_session"]["secure"]
        headers = official.get("/").headers
        assert "max-age=31536000" in headers["Strict-Transport-Security"]
        assert "default-src 'self'" in headers["Content-Security-Policy"]
        assert "unsafe" not in headers["Content-Security-Policy"]

        grids = [work.EventGrid(official, addresses["events"][0]) for _ in range(2)]
        assert [grid.save("event/note", f"note {n}") for n, grid in enumerate(grids)] == [
            "saved",
            "conflict",
        ]
        (tmp_path / "signed.pdf").write_bytes(work.sign(official, addresses["evaluation"]))
        site.fbio("verify", tmp_path / "signed.pdf")

        guesser = Visitor(*urls, headers=FROM_THE_PROXY)
        page = guesser.get("/account/sign-in/")
        for attempt in range(6):
            page = guesser.fill(page, login="preparer-0@example.org", password="wrong")
            assert ("Too many failed attempts" in page.text) == (attempt == 5)

        for process in (*servers, worker):
            assert process.stop() == 0
            assert "Traceback" not in process.output
        site.run(*health_check("web"), "--port", urlsplit(urls[0]).port, status=1)
