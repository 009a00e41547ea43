import re
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "met", False: "MISSED", None: ""}[self.met]
        return f"| {self.work} | {self.measured} | {self.target} | {verdict} |"


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def typical_seconds(work: Callable[[], object], runs: int = 5) -> float:
    """The median, after one run that is not counted."""
    work()
    return statistics.median(seconds(work) for _ in range(runs))


def percentile_95(times: Sequence[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def peak_megabytes() -> float:
    """The most that this process has had resident. `getrusage` would count its parent's too."""
    return _megabytes("self", "VmHWM")


def resident_megabytes(process: int) -> float:
    return _megabytes(process, "VmRSS")


def _megabytes(process: int | str, figure: str) -> float:
    (kibibytes,) = re.findall(rf"{figure}:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(kibibytes) * 1024 / 1e6
