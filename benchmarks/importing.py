"""Carrying out and undoing a large import, and how long each keeps other writers waiting."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measuring import Row, seconds
from tests.installations.processes import Installation


def commit_and_undo(folder: Path) -> Iterator[Row]:
    costs = Installation(folder).call("benchmarks.importing:import_and_undo", 50_000)
    for work, (whole, locked) in costs.items():
        yield Row(f"{work} 50,000 results", f"{whole:.1f} s", "5 s", whole <= 5)
        yield Row("Of that, others wait", f"{locked:.1f} s", "5 s", locked <= 5)


def import_and_undo(rows: int) -> dict[str, tuple[float, float]]:
    """Runs inside an installation, where Django is set up."""
    from unittest import mock

    from config.server.garbage import collect_between_requests
    from facilities import chain
    from facilities.importing import committing, previews, undoing
    from facilities.models import Sample
    from tests.facilities.importing.helpers import mill_unit, send
    from tests.facilities.importing.large_files import lab_file

    upload = send(mill_unit(), lab_file(rows))
    upload.row_page()  # imports the views
    collect_between_requests()  # as the server does
    fingerprint = previews.preview(upload).plan.fingerprint()
    held: list[float] = []
    locked = chain.locked

    @contextmanager
    def timed(facility_id: int) -> Iterator[None]:
        started = time.perf_counter()
        with locked(facility_id):
            yield
        held.append(time.perf_counter() - started)  # the outermost ends last

    with mock.patch.object(chain, "locked", timed):
        commit = seconds(lambda: committing.commit(upload, fingerprint, None)), held[-1]
        assert Sample.objects.count() == rows
        undo = seconds(lambda: undoing.undo(upload, None)), held[-1]
    verification = chain.verify(upload.unit.facility)
    assert verification.intact and verification.length > 2 * rows and not Sample.objects.exists()
    return {"Importing": commit, "Undoing": undo}
