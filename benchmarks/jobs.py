"""Heavy single jobs, each in a new process so that its peak memory is its own."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Row
from tests.installations.processes import Installation

# The work, its plant and size, the runs, and the most pages, seconds and megabytes.
_PDFS = (
    ("the kraft-mill test", "kraft_mill", 1, 3, (25, 6, 400)),
    ("30 compounds on 3 days", "chemical_plant", 3, 3, (60, 13, 500)),
    ("30 compounds on 15 days", "chemical_plant", 15, 1, (None, 60, 1000)),
)


def cost_of_signing(folder: Path, plant: str, size: int) -> dict[str, float]:
    installation = Installation(folder)
    installation.call("benchmarks.inside:prepare_to_sign", plant, size)
    return installation.call("benchmarks.signing:sign")


def signed_pdf(folder: Path) -> Iterator[Row]:
    for work, plant, size, count, (pages, seconds, megabytes) in _PDFS:
        runs = [cost_of_signing(folder / f"{plant}-{size}-{n}", plant, size) for n in range(count)]
        cost = sorted(runs, key=lambda run: run["seconds"])[count // 2]
        yield Row(
            f"The signed PDF of {work}",
            f"{cost['pages']} pages, {cost['seconds']:.1f} s "
            f"({cost['processor']:.1f} s of processor time), {cost['megabytes']:.0f} MB",
            f"{pages} pages, " * bool(pages) + f"{seconds} s, {megabytes:,} MB",
            cost["pages"] <= (pages or cost["pages"])
            and cost["seconds"] <= seconds
            and cost["megabytes"] <= megabytes,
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
