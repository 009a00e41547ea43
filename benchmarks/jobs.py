"""Heavy single jobs, each in a new process so that its peak memory is its own."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Row
from tests.installations.processes import Installation


def cost_of_signing(folder: Path, times: int) -> dict[str, float]:
    installation = Installation(folder / str(times))
    installation.call("benchmarks.inside:prepare_to_sign", times)
    return installation.call("benchmarks.signing:sign")


def signed_pdf(folder: Path) -> Iterator[Row]:
    runs = [cost_of_signing(folder / str(run), 1) for run in range(3)]
    fastest, cost, slowest = sorted(runs, key=lambda run: run["seconds"])
    yield Row(
        "The kraft-mill test's signed PDF",
        f"{cost['seconds']:.1f} s ({fastest['seconds']:.1f} to {slowest['seconds']:.1f}), "
        f"{cost['megabytes']:.0f} MB, {cost['pages']} pages",
        "15 s and 400 MB",
        cost["seconds"] <= 15 and cost["megabytes"] <= 400,
    )


def import_preview(folder: Path) -> Iterator[Row]:
    small, large = (
        Installation(folder / str(rows)).call("benchmarks.inside:preview_import", rows)
        for rows in (5_000, 50_000)
    )
    yield Row(
        "Preview of a 50,000-row lab file",
        f"{large['seconds']:.1f} s, {large['megabytes']:.0f} MB",
        "10 s and 300 MB",
        large["seconds"] < 10 and large["megabytes"] < 300,
    )
    slower, larger = (large[what] / small[what] for what in ("seconds", "megabytes"))
    yield Row(
        "The same against 5,000 rows",
        f"{slower:.1f} times the time, {larger:.1f} times the memory",
        "in proportion (12 times)",
        max(slower, larger) <= 12,
    )
