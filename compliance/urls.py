from django.urls import path

from compliance.monitoring import report_views
from compliance.unsafe_days import views as unsafe_day
from compliance.what_if import views as what_if

app_name = "compliance"
_UNIT = "facilities/<int:facility_id>/units/<int:unit_id>/"
urlpatterns = [
    path(f"{_UNIT}unsafe-day/", unsafe_day.record_unsafe_day, name="unsafe_day"),
    path(f"{_UNIT}what-if/", what_if.what_if_page, name="what_if"),
    path(f"{_UNIT}monitoring/reports/", report_views.periods, name="reports"),
    path(f"{_UNIT}monitoring/reports/start/", report_views.start, name="start_report"),
]
