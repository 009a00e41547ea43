"""Every form and every example goes through the same views and templates."""

import json
import re
from collections import Counter
from html import unescape

import pytest

from facilities import changes
from forms_engine.core.results.result_json import differences, result_to_json
from forms_engine.core.sheets.layout import blocks
from forms_engine.editing.entries import Cell
from forms_engine.methods.catalog import all_forms
from forms_engine.methods.procedures import all_procedures, evaluate
from forms_engine.models import Evaluation
from forms_engine.pages import Viewing
from forms_engine.pages.trace import trace_context
from forms_engine.studies import build_study
from forms_engine.views.working import open_trace
from tests.factories import make_event, make_unit
from tests.forms_engine.web.helpers import EXAMPLE_NAMES, LivePage, example, open_example, text_of


def sound(response):
    """The page's HTML, once it is known to show no leftovers and to repeat no id."""
    assert response.status_code == 200
    html = response.content.decode()
    assert re.findall(r"\b(?:nan|inf|MISSING|BARRED|EMPTY)\b|not a number|>None</[^o]", html) == []
    assert [name for name, n in Counter(re.findall(r' id="([^"]+)"', html)).items() if n > 1] == []
    return html


def traced(html):
    return {unescape(key) for key in re.findall(r'data-trace="([^"]+)"', html)}


@pytest.mark.parametrize("name", EXAMPLE_NAMES)
def test_an_example_gives_its_results_and_every_page(client, enter, name):
    evaluation = enter(open_example(name))
    study = build_study(evaluation)
    result = evaluate(study)
    assert differences(result_to_json(evaluate(example(name))), result_to_json(result)) == []
    assert result.obstacles == evaluate(example(name)).obstacles
    base = evaluation.get_absolute_url()
    keys = traced(sound(client.get(base))) | traced(sound(client.get(f"{base}operating/")))
    for block in {block.first.form_id: block for block in blocks(result.sheets)}.values():
        keys |= traced(sound(client.get(f"{base}forms/{block.first.key}/")))
    known = {value.key for value in result.values}
    assert keys and keys <= known
    viewing = Viewing(study, result, base, editable=True)
    for key in sorted(keys)[:: len(keys) // 25 + 1]:
        assert traced(open_trace(viewing, key)) <= known
        assert trace_context(viewing, key)["value"].key == key
    for sheet in result.sheets:
        labels = [sheet.row_label(n) for n in range(1, len(sheet.rows) + 1)]
        assert len(set(labels)) == len(labels), "entries find their row by its label"


@pytest.mark.parametrize("procedure", all_procedures())
def test_a_procedure_on_a_bare_unit_says_what_it_needs(client, enter, procedure):
    unit = make_unit(zones=3)
    day = str(make_event(unit).date)
    evaluation = Evaluation(
        unit=unit, procedure=procedure, title="Test", compounds=["67-56-1"], events=[day]
    )
    base = enter(changes.save(evaluation, None)).get_absolute_url()
    text = text_of(sound(client.get(base)))
    assert re.search(r"inputs? (is|are) missing|What stands in the way", text)
    for block in blocks(evaluate(build_study(evaluation)).sheets):
        sound(client.get(f"{base}forms/{block.first.key}/"))


def test_every_form_has_a_calculator_and_a_reference(client, user):
    client.force_login(user)
    index = sound(client.get("/forms/"))
    for form_id, form in all_forms().items():
        assert f'href="/forms/{form_id}/"' in index
        sound(client.get(f"/forms/{form_id}/"))
        text = text_of(sound(client.get(f"/forms/{form_id}/reference/")))
        assert all(
            text_of(line.label.replace("<", "&lt;")) in text for line in form.lines_of(form_id)
        )


def test_every_input_refuses_text_on_its_line_and_keeps_it(client, user):
    client.force_login(user)
    for form in set(all_forms().values()):
        page = LivePage(client, f"/forms/{form.ids[0]}/")
        cells = re.findall(r'<input class="entry entry-number"[^>]* data-cell="([^"]+)"', page.html)
        page.send(
            edits=json.dumps([{"cell": cell, "text": "<b>two", "seen": ""} for cell in cells])
        )
        assert page.html.count('value="&lt;b&gt;two"') == len(cells), form.ids
        assert "<b>" not in page.html
        # A line that hangs on an open question is not read until that is answered.
        always = [cell for cell in cells if not Cell.named(cell).line.when]
        assert page.text.count("“<b>two” is not a number") >= len(always), form.ids


def test_one_page_lists_every_interpretation(client, user):
    client.force_login(user)
    text = text_of(sound(client.get("/readings/")))
    for form in all_forms().values():
        for interpretation in (
            *form.interpretations,
            *(li.interpretation for li in (*form.lines, *form.column.values())),
        ):
            assert " ".join(interpretation.split()) in text
