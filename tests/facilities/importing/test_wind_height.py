from facilities.importing import exporting, undoing
from tests.facilities.importing.helpers import import_file, plan_of

LOG = "Date,Wind (mph)\n2025-06-02,{}".format
AT_26_FT = {"wind-height:wind": "26 ft"}


def wind(unit):
    event = unit.events.get()
    return str(event.wind), event.wind_height and str(event.wind_height)


def test_a_wind_and_its_height_are_replaced_kept_and_undone_as_one(unit):
    import_file(unit, LOG(6), **AT_26_FT)
    assert wind(unit) == ("6 mph", "26 ft")
    assert plan_of(unit, LOG(6)).counts == {"unchanged": 1}
    assert plan_of(unit, LOG(7), existing="keep", **{"wind-height:wind": "2 m"}).writes == []
    [entry] = plan_of(unit, LOG(6), **{"wind-height:wind": "2 m"}).writes
    assert (entry.text, entry.replaced) == ("6 mph at 2 m", "6 mph at 26 ft")
    later = import_file(unit, LOG(8))
    assert wind(unit) == ("8 mph", None)
    undoing.undo(later, None)
    assert wind(unit) == ("6 mph", "26 ft")


def test_the_height_survives_an_export(unit):
    first = import_file(unit, LOG(6), **AT_26_FT)
    exported = exporting.as_csv(exporting.log_tab(unit, blank=False))
    undoing.undo(first, None)
    assert not unit.events.exists()
    import_file(unit, exported)
    assert wind(unit) == ("6 mph", "26 ft")
