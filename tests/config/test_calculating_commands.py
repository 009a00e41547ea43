import json

import pytest

from tests.forms_engine.helpers import EXAMPLES, fbio, first_case, kraft_mill_expected


def calc(form_id, given, *flags):
    return fbio("calc", form_id, "-", *flags, stdin=json.dumps(given).encode())


def test_forms_lists_each_identity():
    listed = {form["id"]: form for form in json.loads(fbio("forms", "--json")[1])}
    assert listed["c-v-a"]["same_as"] == ["mz-10"]
    assert "mz-5 " in fbio("forms")[1]


def test_the_output_of_calc_can_be_fed_back():
    status, out, _ = calc("mz-5", first_case("mz-5"), "--json")
    again = json.loads(calc("mz-5", json.loads(out), "--json")[1])
    assert status == 0
    assert again == json.loads(out)


def test_a_stop_is_a_result():
    given = {"lines": {**first_case("mz-9")["lines"], "2": 100}}
    status, out, _ = calc("mz-9", given)
    assert status == 0
    assert "Stop at Form 9, line 13" in out


def test_four_lines_of_form_10_give_the_equivalent_kl():
    status, out, _ = calc("c-v-a", {"lines": {"2": 0.1, "5": 5, "6": 0.001, "7": 3400}}, "--json")
    assert status == 0
    assert json.loads(out)["lines"]["16"] == pytest.approx(5.9e-9, rel=0.005)
    assert {finding["level"] for finding in json.loads(out)["findings"]} == {"missing"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ({"4": 0}, "Form 7, line 4: “Impoundment depth” must be greater than zero"),
        ({"5": "breezy"}, "Form 7, line 5: “breezy” is not a number"),
        ({"5": None}, "Missing: Form 7, line 5"),
        ({"99": 1}, "mz-7 has no line “99”"),
        ({"5": [1]}, "give one number"),
    ],
)
def test_bad_input_exits_2_and_names_the_line(lines, message):
    status, out, err = calc("mz-7", {"lines": {**first_case("mz-7")["lines"], **lines}})
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    "words",
    [
        ("calc", "mz-99", "-"),
        ("calc", "mz-7", "-"),
        ("calc", "mz-7", "no-such-file"),
        ("evaluate", "-"),
    ],
)
def test_unusable_arguments_exit_2(words):
    status, _, err = fbio(*words, stdin=b"{oops")
    assert status == 2
    assert err.strip()


def test_evaluate_gives_each_day_and_the_mean():
    status, out, _ = fbio("evaluate", EXAMPLES / "kraft-mill.json", "--json")
    output, expected = json.loads(out), kraft_mill_expected()
    assert status == 0
    assert output["fbio"] == pytest.approx(expected["test"]["fbio"])
    for day, wanted in zip(output["days"], expected["days"], strict=True):
        assert (day["date"], day["fbio"]) == (wanted["date"], pytest.approx(wanted["fbio"]))
        assert day["KL"] == pytest.approx(wanted["KL"], rel=1e-6, abs=0)
    assert "0.9195" in fbio("evaluate", EXAMPLES / "kraft-mill.json")[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--pdf", "study.json"), "it is also the study"),
        (("--pdf", "out", "--xlsx", "./out"), "it is also the file of --pdf"),
        (("--pdf", "nowhere/out.pdf"), "there is no such folder"),
        (("--xlsx", "."), "it is a folder"),
        (("--xlsx", "-"), "needs the name of a file"),
    ],
)
def test_evaluate_refuses_a_bad_output_before_it_writes(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    study = (EXAMPLES / "kraft-mill.json").read_bytes()
    (tmp_path / "study.json").write_bytes(study)
    status, _, err = fbio("evaluate", "study.json", *options)
    assert status == 2
    assert message in err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [study]
