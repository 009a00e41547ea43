"""Backups, restores, upgrades and crashes."""

import io
import json
import sqlite3
import stat
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from tests.installations import work
from tests.installations.conftest import RECORDS
from tests.installations.processes import Installation, wait_for
from tests.installations.visitor import Visitor

NEXT_VERSION = {"DJANGO_SETTINGS_MODULE": "tests.installations.next_version.settings"}
ALL_VERIFY = "Change logs checked: 1. Signatures checked: 1. All verify."


def keys_of(installation):
    return {path.name: path.read_bytes() for path in (installation.data_dir / "keys").iterdir()}


def job_titles(installation):
    with closing(sqlite3.connect(installation.data_dir / "fbio.sqlite3")) as database:
        return {title for (title,) in database.execute("SELECT job_title FROM accounts_user")}


def edited(backup, path, member, change):
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            content = source.read(name)
            copy.writestr(name, change(content) if name == member else content)
    return path


def test_to_postgresql_and_back_changes_nothing(mill, mill_on_postgres, empty, addresses):
    piped = mill_on_postgres.fbio("backup", "-", text=False).stdout
    assert ALL_VERIFY in empty.fbio("restore", "-", text=False, input=piped).stdout.decode()
    expected = mill.call(f"{RECORDS}:digests")
    for moved in (mill_on_postgres, empty):
        assert moved.call(f"{RECORDS}:digests") == expected
        assert keys_of(moved) == keys_of(mill)
        assert moved.call(f"{RECORDS}:add_and_delete_event") > addresses["deleted_event"]


def test_a_backup_holds_the_log_the_inlets_the_past_zones_and_the_layouts(
    mill, postgres, empty, tmp_path
):
    assert set(mill.call("tests.installations.monitored_basin:add")) >= {
        *("LoggedDay", "Parameter", "OperatingRange", "ExcursionNote", "DowntimeNote"),
        *("Malfunction", "Inlet", "InletReading", "PastZone", "FormerDivision", "Layout"),
    }
    moved = Installation(tmp_path / "moved", postgres.new_database())
    for source, target in ((mill, moved), (moved, empty)):
        source.fbio("backup", tmp_path / "backup.zip")
        assert ALL_VERIFY in target.fbio("restore", tmp_path / "backup.zip").stdout
    assert empty.call(f"{RECORDS}:digests") == mill.call(f"{RECORDS}:digests")


def test_a_restore_never_destroys_the_keys_of_another_database(empty, backup):
    empty.django("check")  # makes keys, and no accounts
    before = keys_of(empty)
    empty.fbio("restore", backup)
    (kept,) = empty.data_dir.glob("backups/*-replaced-keys")
    assert {path.name: path.read_bytes() for path in kept.iterdir()} == before != keys_of(empty)


@contextmanager
def people_saving(server, events):
    """Yields the notes that the server has confirmed to each person. Kills the server."""
    official = Visitor(server.url).sign_in("official@example.org")
    grids = [work.EventGrid(official, event) for event in events]
    confirmed = {event: [] for event in events}
    with ThreadPoolExecutor(len(events)) as pool:
        savers = [pool.submit(work.keep_saving, grid, confirmed[grid.path]) for grid in grids]
        try:
            wait_for(
                lambda: (
                    all(len(notes) > 2 for notes in confirmed.values())
                    or any(saver.done() for saver in savers)
                ),
                "the first saves",
            )
            yield confirmed
        finally:
            server.kill()
        for saver in savers:
            saver.result()


def assert_holds(installation, confirmed):
    """Every confirmed save is there, and no save is there by halves."""
    found = installation.call(f"{RECORDS}:notes")
    assert found["intact"]
    for event, notes in confirmed.items():
        logged = [note for note in found["logged"] if note.startswith(f"{event} ")]
        assert logged[: len(notes)] == notes
        assert found["stored"][event] == logged[-1]


@pytest.mark.parametrize("which", ["mill", "mill_on_postgres"])
def test_a_backup_and_then_a_kill_during_saves(request, which, addresses, empty, tmp_path):
    busy = request.getfixturevalue(which)
    path = tmp_path / "while-running.zip"
    with busy.serve() as server, people_saving(server, addresses["events"][:3]) as confirmed:
        before_backup = {event: list(notes) for event, notes in confirmed.items()}
        busy.fbio("backup", path)
        assert "Stop its servers" in busy.fbio("restore", "--overwrite", path, status=2).stderr
    assert_holds(busy, confirmed)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert ALL_VERIFY in empty.fbio("restore", path).stdout
    assert_holds(empty, before_backup)


@pytest.mark.parametrize("which", ["mill", "mill_on_postgres"])
def test_a_restore_overwrites_only_when_asked_and_only_whole(request, which, backup, tmp_path):
    installation = request.getfixturevalue(which)
    as_backed_up = installation.call(f"{RECORDS}:digests")
    installation.call(f"{RECORDS}:add_and_delete_event")
    later = installation.call(f"{RECORDS}:digests")

    assert "Add --overwrite" in installation.fbio("restore", backup, status=2).stderr
    orphans = edited(
        backup,
        tmp_path / "orphans.zip",
        "tables/facilities_facility.jsonl",
        lambda rows: rows.replace(b"[1,", b"[99,"),
    )
    refusal = installation.fbio("restore", "--overwrite", orphans, status=2).stderr
    assert "nothing was changed" in refusal
    assert installation.call(f"{RECORDS}:digests") == later != as_backed_up

    assert "What was there is kept" in installation.fbio("restore", "--overwrite", backup).stdout
    assert installation.call(f"{RECORDS}:digests") == as_backed_up
    assert list(installation.data_dir.glob("backups/*-before-restore.zip"))


def test_a_restore_replaces_a_damaged_database_and_keeps_it(mill, backup):
    (mill.data_dir / "fbio.sqlite3").write_bytes(b"damaged" * 1000)
    assert "Cannot use the SQLite file" in mill.fbio("serve", "--port", 0, status=2).stderr
    assert ALL_VERIFY in mill.fbio("restore", "--overwrite", backup).stdout
    (kept,) = mill.data_dir.glob("backups/*/fbio.sqlite3")
    assert kept.read_bytes().startswith(b"damaged")


def test_a_restore_reports_a_log_that_was_altered(empty, backup, tmp_path):
    altered = edited(
        backup,
        tmp_path / "altered.zip",
        "tables/facilities_change.jsonl",
        lambda rows: rows.replace(b"23.5 MGD", b"32.5 MGD"),
    )
    assert "has been altered" in empty.fbio("restore", altered, status=1).stderr


def test_files_that_are_no_whole_backup_are_refused(original, backup):
    from config.backups import opening
    from measures.errors import InputError

    def newer(manifest):
        return json.dumps({**json.loads(manifest), "migrations": [["accounts", "9999_later"]]})

    whole = backup.read_bytes()
    short = edited(backup, io.BytesIO(), "tables/accounts_user.jsonl", lambda rows: b"")
    for content, cause in [
        (b"", "not a file made by"),
        (whole[: len(whole) // 2], "incomplete"),
        (whole[:5000] + bytes(100) + whole[5100:], "damaged"),
        (short.getvalue(), "does not have all its rows"),
        (edited(backup, io.BytesIO(), "manifest.json", newer).getvalue(), "newer version"),
    ]:
        with pytest.raises(InputError, match=cause):
            opening.read(io.BytesIO(content), "backup.zip")


def test_a_backup_needs_an_installation_and_replaces_no_other_file(mill, empty, tmp_path):
    assert "no installation" in empty.fbio("backup", tmp_path / "x.zip", status=2).stderr
    assert not empty.data_dir.exists()
    database = mill.data_dir / "fbio.sqlite3"
    assert "not an earlier backup" in mill.fbio("backup", database, status=2).stderr
    assert "Cannot write" in mill.fbio("backup", tmp_path / "none" / "x.zip", status=2).stderr


def test_an_upgrade_backs_up_first_and_can_be_undone(mill, empty):
    with replace(mill, variables=NEXT_VERSION).serve() as server:
        assert server.url
    (before,) = mill.data_dir.glob("backups/*-before-upgrade.zip")
    assert job_titles(mill) == {"Upgraded"}

    assert "A newer version" in mill.fbio("serve", "--port", 0, status=2).stderr
    mill.fbio("restore", "--overwrite", before)
    assert job_titles(mill) == {"", "Manager"}

    assert ALL_VERIFY in replace(empty, variables=NEXT_VERSION).fbio("restore", before).stdout
    assert job_titles(empty) == {"Upgraded"}
