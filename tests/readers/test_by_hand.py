import json

import pytest

from measures.errors import InputError
from readers.cells.names import Vocabulary
from readers.labs_and_logs.events import NoEvents, read_events
from readers.tables.by_hand import check_layout, known_layout, suggest_layout, top_of_file
from tests.facilities.importing.helpers import open_keys, workbook
from tests.readers.digests import figures, results

NAMES = Vocabulary()
ODD = b"Export of 2025-09-20\n\nJour,4711,4712,4713,x\n2025-09-15,24,98,0.5,U\n"
COLUMNS = {
    "A": {"is": "date"},
    "B": {"is": "flow", "unit": "MGD"},
    "C": {"is": "temperature", "location": "zone-1", "unit": "F"},
    "D": {"is": "result", "compound": "MeOH", "location": "outlet", "unit": "mg/L"},
    "E": {"is": "qualifier", "of": "D"},
}
DATE_AND_FLOW = {letter: COLUMNS[letter] for letter in "AB"}


def stored(data=ODD, header_rows=(3, 3), columns=COLUMNS, tab=""):
    layout = {"tab": tab, "header_rows": list(header_rows), "columns": columns}
    return json.loads(json.dumps(check_layout(data, layout, NAMES)))


def recalled(data, layout, /, **answers):
    return read_events(data, answers, NAMES, layout | {"unconfirmed": True})


def test_a_file_that_is_not_recognized_still_shows_its_top():
    with pytest.raises(NoEvents):
        read_events(ODD)
    [grid] = top_of_file(ODD)
    assert grid.letters == list("ABCDE")
    assert grid.rows[:2] == [
        (1, ["Export of 2025-09-20", "", "", "", ""]),
        (3, ["Jour", "4711", "4712", "4713", "x"]),
    ]
    assert suggest_layout(ODD, NAMES) == {"tab": "", "header_rows": [], "columns": {}}


def test_the_next_file_of_a_layout_is_read_with_no_question():
    successor = b"Export of 2025-10-20\nRevised\n\nJOUR,4711,4712,4713,x\n2025-10-15,25,90,0.7,U"
    layouts = [stored(b"a,b\n1,2", (1, 1), DATE_AND_FLOW), stored()]
    assert known_layout(successor, layouts) == 1
    parsed = recalled(successor, layouts[1])
    assert figures(parsed) == {"10-15 flow": "25 MGD", "10-15 temperature 1": "90 °F"}
    assert results(parsed) == ["10-15 outlet ND MDL 0.7 mg/L"]


@pytest.mark.parametrize("header", [b"4712,4711,4713", b"4711,4712,,4713", b"4711,4712,4799"])
def test_a_changed_header_is_another_layout(header):
    other = ODD.replace(b"4711,4712,4713", header)
    assert known_layout(other, [stored()]) is None
    with pytest.raises(InputError, match="does not have the header"):
        recalled(other, stored())


def test_a_layout_overrides_recognition_and_serves_every_tab_with_its_header():
    header = ["Date", "Effluent flow (MGD)", "Flow (MGD)"]
    book = workbook(
        Sep=[header, ["2025-09-15", 24, 1]], Oct=[header, ["2025-10-15", 25, 1]], Notes=[["a", "b"]]
    )
    layout = stored(book, (1, 1), {"A": {"is": "date"}, "B": {"is": "flow"}}, "Sep")
    assert figures(recalled(book, layout)) == {"09-15 flow": "24 MGD", "10-15 flow": "25 MGD"}


def test_the_rows_that_tell_columns_apart_belong_to_the_fingerprint():
    file = ",{},{}\nDate,mg/L,mg/L\n2025-09-15,104,2".format
    columns = {
        "A": {"is": "date"},
        "B": COLUMNS["D"] | {"location": "inlet"},
        "C": COLUMNS["D"],
    }
    layout = stored(file("P1", "P2").encode(), (2, 2), columns)
    assert layout["header_rows"] == [1, 2]
    assert known_layout(file("P2", "P1").encode(), [layout]) is None
    tagged = "Tag: {}\nTime,Value\n2025-09-15,24".format
    layout = stored(tagged("FI-1").encode(), (2, 2), DATE_AND_FLOW)
    assert known_layout(tagged("TI-7").encode(), [layout]) is None
    assert figures(recalled(tagged("FI-1").encode(), layout)) == {"09-15 flow": "24 MGD"}


@pytest.mark.parametrize(("header", "rows"), [(b"", ()), (b"Time,Value\n", (1, 1))])
def test_a_header_that_could_be_over_anything_is_confirmed(header, rows):
    data = header + b"2025-09-15,24"
    layout = stored(data, rows, DATE_AND_FLOW)
    assert open_keys(recalled(data, layout)) == ["layout"]
    assert figures(recalled(data, layout, layout="use")) == {"09-15 flow": "24 MGD"}


def test_flags_in_a_column_that_was_left_out_are_asked_about():
    layout = stored(columns={letter: COLUMNS[letter] for letter in "AD"})
    assert open_keys(recalled(ODD, layout)) == ["column:x"]
    parsed = recalled(ODD, layout, **{"column:x": "Qualifier"})
    assert results(parsed) == ["09-15 outlet ND MDL 0.5 mg/L"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"columns": {"A": {"is": "date"}}}, "Say which column holds a result"),
        ({"columns": []}, 'needs "columns"'),
        ({"columns": {"b": "flow"}}, "Write the column “b”"),
        ({"columns": {"B": {"is": "flux"}}}, "Column B: “flux” is none of"),
        ({"columns": {"B": {"is": "flow", "unit": "mph"}}}, "cannot have the unit “mph”"),
        ({"columns": {"B": {"is": "oxygen"}}}, "Column B: say which zone"),
        ({"columns": {"Z": {"is": "flow"}}}, "no column Z"),
        ({"columns": COLUMNS | {"C": {"is": "flow"}}}, "Columns B and C are both “Flow”"),
        ({"columns": COLUMNS | {"C": {"is": "result"}}}, "Column C: say which location"),
        ({"columns": COLUMNS | {"E": {"is": "mdl", "of": "A"}}}, "column A, which holds no values"),
        ({"header_rows": [3, 1]}, "its first and its last row"),
        ({"header_rows": "3"}, "its first and its last row"),
        ({"header_rows": [2, 2]}, "Row 2 is empty"),
        ({"header_rows": [3, 4]}, "No rows follow the header"),
    ],
)
def test_a_mistake_in_a_layout_is_named(change, message):
    with pytest.raises(InputError, match=message):
        check_layout(ODD, {"header_rows": [3, 3], "columns": COLUMNS} | change, NAMES)
