import json
import subprocess
import sys

from tests.facilities.importing.helpers import LAB


def fbio_read(content, *options):
    command = [sys.executable, "-m", "config", "read", "-", *options]
    return subprocess.run(command, input=content, capture_output=True, encoding="utf-8")


def test_results_as_json_and_as_text():
    first = json.loads(fbio_read(LAB, "--json").stdout)["results"][0]
    assert (first["row"], first["date"], first["value"]) == (2, "2025-06-02", 132)
    assert fbio_read(LAB).stdout.count("non-detect") == LAB.count(",ND,")


def test_an_ambiguity_names_the_option_that_settles_it():
    content = "Date,Location,MeOH\n03/04/2025,ASB-2,7"
    refused = fbio_read(content, "--answer", "unit:MeOH=mg/L")
    assert refused.returncode == 2
    assert "--answer 'date-order=month-first|day-first'" in refused.stderr
    answers = ("date-order=day-first", "unit:MeOH=mg/L", "location:ASB-2=zone-2")
    done = fbio_read(content, "--json", *(f"--answer={answer}" for answer in answers))
    [result] = json.loads(done.stdout)["results"]
    assert (done.returncode, result["date"], result["location"]) == (0, "2025-04-03", "zone-2")


def test_a_series():
    document = json.loads(fbio_read("t,c\n0,0\n5,3", "--json").stdout)
    assert (document["kind"], document["columns"][1]["values"]) == ("series", [0, 3])


def test_the_reader_stands_without_django():
    code = "import sys, config.commands.read; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_layout_given_by_hand(tmp_path):
    content = "Jour,4711\n2025-09-15,24"
    assert json.loads(fbio_read(content, "--grid", "--json").stdout)["tabs"][0]["letters"] == [
        "A",
        "B",
    ]
    columns = {"A": {"is": "date"}, "B": {"is": "flow", "unit": "MGD"}}
    (tmp_path / "layout.json").write_text(json.dumps({"header_rows": [1, 1], "columns": columns}))
    done = fbio_read(content, "--json", "--layout", str(tmp_path / "layout.json"))
    [flow] = json.loads(done.stdout)["conditions"]
    assert (flow["date"], flow["name"], flow["value"]) == ("2025-09-15", "flow", 24)


def test_a_file_that_could_be_a_series_or_a_log():
    content = "Time,Temp (F)\n2025-09-15 08:00,90\n2025-09-15 09:00,92"
    assert json.loads(fbio_read(content, "--json").stdout)["kind"] == "series"
    assert json.loads(fbio_read(content, "--json", "--as", "events").stdout)["kind"] == "events"
