"""The Monitoring tab's pages, and the home page, with five years of logged days and quarterly tests."""

import datetime
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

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


def _sign_quarterly_tests(mill: Any, first: datetime.date) -> None:
    from facilities import changes
    from forms_engine.models import Evaluation
    from tests.reports.helpers import add_day, render_blank

    unit, like = mill.evaluation.unit, mill.evaluation
    changes.delete(like, None)
    changes.delete(unit.events.get(), None)
    for days in range(0, DAYS - 30, 91):
        date = add_day(unit, first + datetime.timedelta(days=days)).date
        test = Evaluation(
            unit=unit,
            procedure=like.procedure,
            title=f"Test of {date}",
            compounds=like.compounds,
            events=[str(date)],
        )
        mill.evaluation = changes.save(test, None)
        mill.answer_warnings()
        with patch("reports.jobs.rendering.render_pdf", render_blank):
            mill.sign()


def time_pages() -> list[dict]:
    """Runs inside the installation. The log is the half-year's case ten times over."""
    from benchmarks.inside import signed_in
    from facilities import changes
    from tests.compliance.daily.helpers import LOG, add_ranges
    from tests.facilities.importing.helpers import import_file
    from tests.reports.helpers import make_mill

    mill = make_mill()
    unit, (header, *rows) = mill.evaluation.unit, LOG.splitlines()
    first = mill.facility.today() - datetime.timedelta(days=DAYS)
    _sign_quarterly_tests(mill, first)
    mill.facility.refresh_from_db()
    mill.facility.option, mill.facility.minimum_fbio = "s-percent", None
    changes.save(mill.facility, None)
    days = (
        f"{first + datetime.timedelta(days=n)},{rows[n % len(rows)].partition(',')[2]}"
        for n in range(DAYS)
    )
    import_file(unit, "\n".join([header, *days]))
    add_ranges(unit, str(first))
    client, home, timed = signed_in(mill.preparer), unit.get_absolute_url(), []
    assert "By governing test" in client.get(f"{home}monitoring/emissions/").text
    for path in ("/", home, *(f"{home}monitoring/{page}" for page in PAGES)):
        assert client.get(path).status_code == 200, path
        started = time.process_time()
        seconds = typical_seconds(partial(client.get, path), 3)
        processor = (time.process_time() - started) / 4  # one run is not counted
        timed.append({"path": path, "seconds": seconds, "processor": processor})
    return timed
