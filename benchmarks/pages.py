"""Every kind of page, in a large installation."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Row
from tests.installations.processes import Installation

# Requests that follow a page. They read every entry, so they would hide a slow page.
LOG_CHECKS = ("facilities:check_log", "reports:checks")


def measure(folder: Path) -> Iterator[Row]:
    installation = Installation(folder, variables={"FBIO_DEMO": "1"})
    timed = sorted(installation.call("benchmarks.crawling:time_pages"), key=lambda p: p["seconds"])
    pages = [page for page in timed if page["route"] not in LOG_CHECKS]
    slowest = {page["route"]: page for page in pages}
    median = statistics.median(page["seconds"] for page in pages)
    yield Row(
        f"The slowest of {len(pages)} pages on {len(slowest)} routes, with 200 facilities "
        "and five years of daily events",
        f"{pages[-1]['seconds'] * 1000:.0f} ms (median {median * 1000:.0f})",
        "200 ms",
        pages[-1]["seconds"] <= 0.2,
    )
    for rank, page in enumerate(sorted(slowest.values(), key=lambda page: -page["seconds"])):
        if rank < 3 or page["seconds"] > 0.2:
            yield Row(f"… `{page['path']}`", f"{page['seconds'] * 1000:.0f} ms")
    check = max(page["seconds"] for page in timed if page["route"] in LOG_CHECKS)
    yield Row(
        "Checking that facility's whole change log",
        f"{check * 1000:.0f} ms",
        "200 ms",
        check <= 0.2,
    )
    grown = [page for page in timed if page["more_queries"] > 0]
    yield Row("Pages with more queries than in the demo", str(len(grown)), "none", not grown)
    for page in grown:
        yield Row(f"… `{page['path']}`", f"{page['more_queries']} more")
