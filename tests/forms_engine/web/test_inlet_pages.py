from measures.units import Quantity
from tests.factories import make_member
from tests.forms_engine.web.helpers import LivePage, open_example, text_of


def opened(client, name):
    evaluation = open_example(name)
    client.force_login(make_member(evaluation.unit.facility, "preparer"))
    return evaluation


def test_a_second_inlets_flow_is_edited_beside_the_days_fbio(client, db):
    evaluation = opened(client, "two-inlets")
    page = LivePage(client, f"{evaluation.get_absolute_url()}operating/")
    assert "Flow of inlet 1 MGD Flow of inlet 2 gpm" in text_of(page.html)
    assert page.type("event/2025-06-02/inlet/2/flow", "900", "gpm")["state"] == "saved"
    assert evaluation.unit.events.first().inlets.get().flow == Quantity(900, "gpm")


def test_the_overview_dims_what_lies_beyond_a_section_and_tries_other_fetches(client, db):
    evaluation = opened(client, "first-section")
    type(evaluation.unit).objects.update(width=Quantity(100, "m"))
    words = text_of(client.get(evaluation.get_absolute_url()).content.decode())
    assert "Not evaluated" in words
    assert "in place of each zone's length, 160 to 220 m" in words
    assert "With the width as the fetch, fbio would be" in words
