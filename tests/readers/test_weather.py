import pytest

from readers.cells.names import Vocabulary
from readers.labs_and_logs.events import read_events
from readers.tables.by_hand import check_layout, suggest_layout
from tests.facilities.importing.helpers import open_keys, read
from tests.readers.digests import figures

AT_10_M = {"wind-height:kxyz": "10 m", "wind-height:usw00000001": "10 m"}
ISD = '"STATION","DATE","SOURCE","NAME","REPORT_TYPE","QUALITY_CONTROL","WND","TMP","DEW"\n'
LCD = (
    "STATION,DATE,REPORT_TYPE,SOURCE,AWND,DailyAverageWindSpeed,DailyPeakWindSpeed,"
    "HourlyDryBulbTemperature,HourlyWindDirection,HourlyWindSpeed,REPORT_TYPE,SOURCE\n"
)


def winds(content, **answers):
    return {key[:5]: value for key, value in figures(read(content, **AT_10_M, **answers)).items()}


def isd(*reports):
    row = 'KXYZ,2025-09-{}:53:00,7,"MILL TOWN, US",FM-15,V020,"{}","+0155,1","+0120,1"'.format
    return ISD + "\n".join(row(*report) for report in reports)


def test_local_climatological_data_prefer_the_days_published_average():
    content = LCD + (
        "KXYZ,2025-09-15T00:53:00,FM-15,7,,,,70,180,4,FM-15,7\n"
        "KXYZ,2025-09-15T23:59:00,SOD,6,,6.3,21,,,,SOD,6\n"
        "KXYZ,2025-09-16T00:53:00,FM-15,7,,,,70,VRB,3,FM-15,7\n"
        "KXYZ,2025-09-16T01:53:00,FM-15,7,,,,70,180,46s,FM-15,7\n"
        "KXYZ,2025-09-16T02:53:00,FM-15,7,,,,70,000,0,FM-15,7\n"
        "KXYZ,2025-09-30T23:59:00,SOM,6,5.5,,,,,,SOM,6\n"
    )
    assert open_keys(read(content, **AT_10_M)) == ["unit"]
    assert winds(content, unit="mph") == {"09-15": "6.3 mph", "09-16": "1.5 mph"}


def test_the_integrated_surface_database():
    content = isd(
        ("15T10", "318,1,N,0061,1"),
        ("15T11", "999,9,C,0000,5"),
        ("15T12", "999,9,9,9999,9"),
        ("15T13", "200,1,N,0400,3"),
    )
    assert winds(content) == {"09-15": "3.05 m/s"}


def test_days_in_utc_can_be_moved_to_the_plants_clock():
    content = isd(("15T20", "318,1,N,0060,1"), ("16T02", "318,1,N,0020,1"))
    assert winds(content) == {"09-15": "6 m/s", "09-16": "2 m/s"}
    assert "UTC" in read(content).notes[0].text
    assert winds(content, utc="-6") == {"09-15": "4 m/s"}


@pytest.mark.parametrize(
    ("content", "wind"),
    [
        (
            "#DEBUG: Format Typ -> comma\nstation,valid,tmpf,dwpf,drct,sknt,gust,metar\n"
            "KXYZ,2025-09-15 05:53,70,60,50,12.00,M,KXYZ 150553Z 05012KT\n"
            "KXYZ,2025-09-15 06:53,70,60,M,M,M,KXYZ 150653Z AUTO\n"
            "KXYZ,2025-09-15 07:53,70,60,50,4.00,25,KXYZ 150753Z 05004G25KT",
            "8 knots",
        ),
        (
            "station,valid,metar\nKXYZ,2025-09-15 05:53,KXYZ 150553Z 05012G20KT 10SM\n"
            "KXYZ,2025-09-15 06:53,KXYZ 150653Z VRB04KT 10SM",
            "8 knots",
        ),
        (
            'STATION,DATE,NAME,TEMP,TEMP_ATTRIBUTES,DEWP,WDSP,MXSPD\nKXYZ,2025-09-15,X,"  70.1",24,60,'
            '"  6.3",12\nKXYZ,2025-09-16,X,70,24,60,999.9,999.9',
            "6.3 knots",
        ),
        (
            "USW00000001,20250915,TMAX,250,,,W,2400\nUSW00000001,20250915,AWND,28,,,W,\n"
            "USW00000001,20250916,AWND,280,,X,W,",
            "2.8 m/s",
        ),
        (
            "station,day,max_temp_f,precip_in,avg_wind_speed_kts\nKXYZ,2025-09-15,80,0,5.5",
            "5.5 knots",
        ),
        ("time,temperature_2m (°C),wind_speed_10m (km/h)\n2025-09-15T01:00,20,12", "12 km/h"),
    ],
    ids=["airport", "metar", "summary of the day", "station file", "airport by day", "model"],
)
def test_other_services(content, wind):
    assert winds(content) == {"09-15": wind}
    if "metar" not in content.partition("sknt")[2]:  # by hand, only one column can be the wind
        data, names = content.encode(), Vocabulary()
        layout = check_layout(data, suggest_layout(data, names), names)
        assert figures(read_events(data, AT_10_M, names, layout)) == {"09-15 wind": wind}
        assert open_keys(read_events(data, {}, names, layout)) == open_keys(read(content))


def test_the_archives_daily_summaries_are_in_tenths_and_flag_their_failures():
    content = (
        'STATION,DATE,AWND,AWND_ATTRIBUTES\nKXYZ,2025-09-15,"  28",",,W"\nKXYZ,2025-09-16,99,",X,W"'
    )
    assert winds(content, unit="tenths") == {"09-15": "2.8 m/s"}


def test_several_stations_are_not_averaged():
    content = "STATION,DATE,WDSP\nKXYZ,2025-09-15,4\nKABC,2025-09-15,9"
    assert open_keys(read(content)) == ["station"]
    assert winds(content, station="KXYZ") == {"09-15": "4 knots"}


@pytest.mark.parametrize(
    ("header", "cells", "answers", "height"),
    [
        ("Wind (mph)", "6", {}, "None"),
        ("Wind (mph)", "6", {"wind-height:wind": "3 m"}, "3 m"),
        ("Wind at 20 ft (mph)", "6", {}, "20 ft"),
        ("wind_speed_10m (mph)", "6", {}, "10 m"),
        ("Wind (mph),Anemometer height (m)", "6,2.5", {}, "2.5 m"),
    ],
)
def test_the_height_of_a_plants_anemometer(header, cells, answers, height):
    parsed = read(f"Date,{header}\n2025-09-15,{cells}", **answers)
    assert figures(parsed) == {"09-15 wind": "6 mph"}
    assert str(parsed.conditions[0].height) == height


@pytest.mark.parametrize("answer", ["10", "0 m", "-3 m", "900 ft", "high"])
def test_an_impossible_height_is_asked_again(answer):
    parsed = read("Date,Wind (mph)\n2025-09-15,6", **{"wind-height:wind": answer})
    assert open_keys(parsed) == ["wind-height:wind"]


@pytest.mark.parametrize(
    "content",
    [
        "Date,Temp (F),Wind (mph)\n2025-09-15,70,6",
        "Date,Temp (F),Flow (MGD),Rainfall (in)\n2025-09-15,70,24,0",
    ],
)
def test_a_temperature_that_could_be_the_airs_gets_a_question(content):
    assert open_keys(read(content)) == ["temperature"]
    assert figures(read(content, temperature="water"))["09-15 temperature"] == "70 °F"
    assert "09-15 temperature" not in figures(read(content, temperature="air"))
