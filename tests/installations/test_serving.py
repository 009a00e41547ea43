"""`fbio serve`, from an empty folder on."""

import os
import signal
import socket
import stat
from pathlib import Path

from tests.conftest import PASSWORD
from tests.installations.processes import Installation, wait_for
from tests.installations.visitor import Visitor


def children(process):
    tasks = Path(f"/proc/{process.popen.pid}/task")
    return {int(pid) for task in tasks.glob("*/children") for pid in task.read_text().split()}


def is_running(pid):
    try:
        return "\nState:\tZ" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


def test_the_first_start_makes_private_keys_and_one_link(empty):
    with empty.serve() as server:
        link = server.wait_for_output(r"/account/first/\S+")[0]
        assert server.url.startswith("http://127.0.0.1:")
        owner = Visitor(server.url)
        assert "Demo accounts" not in owner.get("/").text
        person = {"email": "owner@example.org", "full_name": "Owner"}
        home = owner.fill(owner.get(link), **person, password1=PASSWORD, password2=PASSWORD)
        assert (home.path, home.status) == ("/", 200)
        assert server.stop() == 0
        assert "Traceback" not in server.output

    for path in (empty.data_dir, *empty.data_dir.rglob("*")):
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path
    with empty.serve() as server:
        owner.servers = Visitor(server.url).servers
        assert owner.get("/people/").path == "/people/", "the session outlives a restart"
        assert "/account/first/" not in server.output


def test_the_worker_is_replaced_when_it_dies_and_ends_with_the_server(mill):
    with mill.serve() as server:
        assert server.url
        (first,) = wait_for(lambda: children(server), "a worker")
        os.kill(first, signal.SIGKILL)
        (second,) = wait_for(lambda: children(server) - {first}, "another worker")
        server.popen.kill()
        wait_for(lambda: not is_running(second), "the worker to end")


def test_a_port_in_use_gets_a_plain_message(empty):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        message = empty.fbio("serve", "--port", port, status=2).stderr
    assert message.startswith(f"fbio: Cannot listen on 127.0.0.1, port {port}")


def test_a_database_that_is_not_there_gets_a_plain_message(tmp_path):
    installation = Installation(tmp_path, f"postgres://fbio@/fbio?host={tmp_path}")
    message = installation.fbio("serve", "--port", 0, status=2).stderr
    assert message.startswith("fbio: Cannot use PostgreSQL (fbio)")


def test_it_will_not_start_or_back_up_without_the_keys_of_its_database(mill, tmp_path):
    (mill.data_dir / "keys").rename(mill.data_dir / "lost")
    assert "are not the ones that go with" in mill.fbio("serve", "--port", 0, status=2).stderr
    backup = tmp_path / "useless.zip"
    assert "are not the ones that go with" in mill.fbio("backup", backup, status=2).stderr
    assert not backup.exists()


def test_a_password_link_from_the_wrong_folder_gets_a_plain_message(empty):
    message = empty.django("password_link", "owner@example.org", status=1).stderr
    assert message.startswith("CommandError: Cannot read the accounts")


def test_the_deployment_check_is_clean_behind_https(empty):
    empty.variables["FBIO_URL"] = "https://fbio.example.org"
    assert (
        "no issues (0 silenced)" in empty.django("check", "--deploy", "--fail-level=DEBUG").stdout
    )


def test_commands_that_need_no_database_load_no_django_and_write_nothing(empty):
    for command in ("forms", "calc", "evaluate", "read", "verify"):
        imports = empty.run("-X", "importtime", "-m", "config", command, "--help").stderr
        assert " django" not in imports, command
    assert not empty.data_dir.exists()
