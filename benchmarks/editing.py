"""People editing at a real server, over HTTP."""

import json
import statistics
import string
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.measuring import Row, percentile_95, resident_megabytes, seconds
from tests.installations.processes import Installation
from tests.installations.visitor import Visitor
from tests.installations.work import EventGrid
from tests.postgres import private_cluster

RECORDS = "tests.installations.records"
EDITS = 100
TYPING_PAUSE = 0.1  # seconds; less than the browser waits before it sends an edit
PEOPLE = 20
ROUNDS = 10
MARKS = string.ascii_uppercase[:PEOPLE]


def _on_the_evaluation(visitor: Visitor, path: str) -> Callable[[float], str]:
    page = visitor.get(f"{path}operating/")
    (live,) = page.elements_with("data-basis")
    cell = next(each for each in page.elements_with("data-cell") if "wind" in each["data-cell"])

    def edit(wind: float) -> str:
        name = cell["data-cell"]
        edits = [{"cell": name, "text": str(wind), "unit": "mph", "seen": cell["data-seen"]}]
        sent = {"basis": live["data-basis"], "edits": json.dumps(edits)}
        answer = json.loads(visitor.post(live["data-url"], sent).content)
        assert answer["outcomes"][name]["state"] == "saved", answer["outcomes"]
        cell["data-seen"] = answer["outcomes"][name]["seen"]
        return answer["html"]

    return edit


def _on_the_event(visitor: Visitor, path: str) -> Callable[[float], str]:
    grid = EventGrid(visitor, path)
    headline = next(address for address in visitor.get(path).addresses if "/headline/" in address)

    def edit(wind: float) -> str:
        assert grid.save("event/wind", str(wind), "mph") == "saved"
        return visitor.get(headline).text

    return edit


def one_person(folder: Path) -> Iterator[Row]:
    installation = Installation(folder)
    addresses = installation.call(f"{RECORDS}:kraft_mill", 15)
    with installation.serve() as server:
        visitor = Visitor(server.url).sign_in("preparer-0@example.org")
        resident = []
        for where, open_page, path in (
            ("the evaluation's page", _on_the_evaluation, addresses["evaluation"]),
            ("the event's page", _on_the_event, addresses["events"][0]),
        ):
            edit = open_page(visitor, path)
            assert edit(3) != edit(25)
            times = []
            for number in range(EDITS):
                time.sleep(TYPING_PAUSE)
                times.append(seconds(partial(edit, 5 + number / 10)))
            slow = percentile_95(times)
            yield Row(
                f"Edit the wind on {where}, until the new fbio is sent",
                f"{slow * 1000:.0f} ms (median {statistics.median(times) * 1000:.0f}, "
                f"fastest {min(times) * 1000:.0f})",
                "100 ms at the 95th percentile",
                slow <= 0.1,
            )
            resident.append(resident_megabytes(server.popen.pid))
        growth = resident[1] - resident[0]
        yield Row(
            f"The server's memory over the last {EDITS} of those edits",
            f"{resident[0]:.0f} MB, then {resident[1]:.0f} MB",
            "steady (20 MB more at most)",
            growth <= 20,
        )


def _work(own: EventGrid, cell: str, shared: EventGrid, mark: str) -> tuple[list[float], int]:
    """Each round saves a cell of one's own, and adds one's mark to a note that all are adding to."""
    times, conflicts = [], 0

    def save_own(number: int) -> None:
        assert own.save(cell, str(100 + number), "mg/L") == "saved"

    for number in range(ROUNDS):
        times.append(seconds(partial(save_own, number)))
        while (state := shared.save("event/note", shared.seen["event/note"] + mark)) != "saved":
            assert state == "conflict"
            conflicts += 1
    return times, conflicts


def _together(name: str, installation: Installation) -> Row:
    events = installation.call(f"{RECORDS}:kraft_mill", 15, PEOPLE)["events"]
    cells = [
        (path, f"result/67-56-1/{place}/1/1") for path in events for place in ("inlet", "zone-1")
    ]
    cells = cells[:PEOPLE]
    with installation.serve() as server:
        people = [Visitor(server.url).sign_in(f"preparer-{n}@example.org") for n in range(PEOPLE)]
        tasks = [
            (EventGrid(person, path), cell, EventGrid(person, events[-1]))
            for person, (path, cell) in zip(people, cells, strict=True)
        ]
        with ThreadPoolExecutor(PEOPLE) as pool:
            futures = [
                pool.submit(_work, *task, mark) for task, mark in zip(tasks, MARKS, strict=True)
            ]
        done = [future.result() for future in futures if not future.exception()]
        errors = PEOPLE - len(done) + server.output.count("Traceback")
        last = f"{100 + ROUNDS - 1} mg/L"
        lost = sum(EventGrid(people[0], path).seen[cell] != last for path, cell in cells)
        note = EventGrid(people[0], events[-1]).seen["event/note"]
        lost += sum(abs(ROUNDS - note.count(mark)) for mark in MARKS)
    assert installation.call(f"{RECORDS}:notes")["intact"]
    slow = percentile_95([each for times, _ in done for each in times])
    return Row(
        f"{PEOPLE} people editing at once, on {name}",
        f"{errors} errors, {lost} lost of {2 * PEOPLE * ROUNDS} saves; "
        f"{sum(conflicts for _, conflicts in done)} conflicts reported; "
        f"{slow * 1000:.0f} ms at the 95th percentile",
        "no errors, no lost updates",
        errors == lost == 0,
    )


def twenty_people(folder: Path) -> Iterator[Row]:
    yield _together("SQLite", Installation(folder / "sqlite"))
    with private_cluster(durable=True) as cluster:
        yield _together("PostgreSQL", Installation(folder / "postgres", cluster.new_database()))
