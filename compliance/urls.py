from django.urls import include, path

from compliance import factor
from compliance.inspection.views import inspection
from compliance.next_test import views as next_test
from compliance.unsafe_days import views as unsafe_day
from compliance.what_if import views as what_if

app_name = "compliance"
_FACILITY = "facilities/<int:facility_id>/"
_UNIT = f"{_FACILITY}units/<int:unit_id>/"
urlpatterns = [
    path(f"{_FACILITY}factor/", factor.page, name="factor"),
    path(f"{_UNIT}next-test/", next_test.start, name="next_test"),
    path(
        f"{_FACILITY}imports/<int:upload_id>/test/", next_test.import_and_open, name="import_test"
    ),
    path(
        f"{_FACILITY}evaluations/<int:evaluation_id>/result/", next_test.result, name="test_result"
    ),
    path(f"{_UNIT}unsafe-day/", unsafe_day.record_unsafe_day, name="unsafe_day"),
    path(f"{_UNIT}what-if/", what_if.what_if_page, name="what_if"),
    path(f"{_UNIT}monitoring/", include("compliance.monitoring_urls")),
    path(f"{_FACILITY}inspection/", inspection, name="inspection"),
]
