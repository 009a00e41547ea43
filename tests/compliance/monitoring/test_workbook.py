from dataclasses import replace

from forms_engine.methods.procedures import evaluate
from tests.forms_engine.methods.monitoring.helpers import daily_maximum, log, study_of
from tests.reports.workbook.recalculating import Trial, recalculate


def test_the_workbook_s_hours_follow_a_changed_reading_or_range(tmp_path):
    ranges = [
        daily_maximum(),
        daily_maximum(30, averaging="month"),
        daily_maximum(35, averaging="rolling", days=3),
    ]
    study = study_of(log({"07-04": "0.02 g/L", "07-09": None}, last="08-31", ranges=ranges))
    result = evaluate(study)
    lines = result.sheet("monitoring-summary")
    reading, limit = Trial(study, result), Trial(study, result)
    (typed,) = (v for v in reading.assembly.typed if v.place == "log/2025-07-04/bod")
    reading.type_in(typed, 0.09)
    (typed,) = (v for v in limit.assembly.typed if v.number == 30)
    limit.type_in(typed, 20)
    stricter = replace(
        study.monitoring, ranges=(ranges[0], replace(ranges[1], maximum=20), ranges[2])
    )
    assert evaluate(study_of(stricter)).sheet("monitoring-summary")["exceedance"].value == 62 * 24
    recalculate([reading, limit], tmp_path)
    keys = ("exceedance", "excess", "exceedance_unknown", "downtime", "full_report")
    assert [reading.read(lines[key]) for key in keys] == [72, 72, 72, 24, True]
    assert [limit.read(lines[key]) for key in keys] == [62 * 24] * 3 + [24, True]
