import argparse
import json

from config.commands import read

LOG = """Date,Operating hours,Flow (MGD),Aerator power (hp),Outlet soluble BOD5 (mg/L),Shift
2025-07-01,24,23.5,2025,22,A
2025-07-02,12,26.0,2100,<4,B
2025-07-03,24,25.0,20x25,26,A
"""


def test_a_log_s_own_columns_are_listed_apart_from_the_conditions(tmp_path, capsys):
    (tmp_path / "log.csv").write_text(LOG)
    parser = argparse.ArgumentParser()
    read.add_arguments(parser)

    def printed(*flags):
        assert read.run(parser.parse_args([str(tmp_path / "log.csv"), *flags])) == 0
        return capsys.readouterr().out

    document = json.loads(printed("--json"))
    assert {each["name"] for each in document["conditions"]} == {"flow"}
    second = {
        c["name"]: (c["value"], c["detected"]) for c in document["daily_log"] if c["row"] == 3
    }
    assert second == {"hours": (12, True), "power": (2100, True), "bod": (4, False)}
    assert document["unused_columns"] == ["Shift"]
    assert any("20x25" in note["reason"] for note in document["notes"])
    assert "<4" in printed()
