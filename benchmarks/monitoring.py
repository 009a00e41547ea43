"""The Monitoring tab's pages, and the home page, with five years of logged days."""

import datetime
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measuring import Row, typical_seconds
from tests.installations.processes import Installation

DAYS = 5 * 365 + 1
PAGES = (
    "",
    "?span=whole",
    "log/",
    "log/checks/",
    "ranges/",
    "excursions/",
    "excursions/?span=whole",
    "reports/",
    "emissions/",
)


def measure(folder: Path) -> Iterator[Row]:
    for page in Installation(folder).call("benchmarks.monitoring:time_pages"):
        measured = (
            f"{page['seconds'] * 1000:.0f} ms ({page['processor'] * 1000:.0f} of processor time)"
        )
        work = f"`{page['path']}` with five years of days"
        yield Row(work, measured, "200 ms", page["seconds"] <= 0.2)


def time_pages() -> list[dict]:
    """Runs inside the installation. The log is the half-year's case ten times over."""
    from benchmarks.inside import signed_in
    from tests.compliance.daily.helpers import LOG, add_ranges
    from tests.facilities.importing.helpers import import_file
    from tests.reports.helpers import make_mill

    mill = make_mill(option="s-percent", minimum_fbio=None)
    unit, (header, *rows) = mill.evaluation.unit, LOG.splitlines()
    first = mill.facility.today() - datetime.timedelta(days=DAYS)
    days = (
        f"{first + datetime.timedelta(days=n)},{rows[n % len(rows)].partition(',')[2]}"
        for n in range(DAYS)
    )
    import_file(unit, "\n".join([header, *days]))
    add_ranges(unit, str(first))
    client, home, timed = signed_in(mill.preparer), unit.get_absolute_url(), []
    for path in ("/", home, *(f"{home}monitoring/{page}" for page in PAGES)):
        assert client.get(path).status_code == 200, path
        started = time.process_time()
        seconds = typical_seconds(partial(client.get, path), 3)
        processor = (time.process_time() - started) / 4  # one run is not counted
        timed.append({"path": path, "seconds": seconds, "processor": processor})
    return timed
