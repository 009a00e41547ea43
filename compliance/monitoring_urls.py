"""The routes under a unit's `monitoring/`."""

from django.urls import path

from compliance.daily_log import charts
from compliance.daily_log import views as log
from compliance.emissions import views as emissions
from compliance.excursions import views as excursions
from compliance.monitoring import report_views
from compliance.ranges import views as ranges

urlpatterns = [
    path("", charts.overview, name="monitoring"),
    path("start/", charts.start, name="start_monitoring"),
    path("log/", log.month, name="log"),
    path("log/cells/", log.save, name="save_log"),
    path("log/checks/", log.checks, name="log_checks"),
    path("log.csv", log.export, name="export_log"),
    path("ranges/", ranges.ranges, name="ranges"),
    *ranges.RANGES.routes("ranges/"),
    *ranges.PARAMETERS.routes("parameters/"),
    path("excursions/", excursions.excursions, name="excursions"),
    *excursions.NOTES.routes("causes/"),
    *excursions.DOWNTIME.routes("downtime/"),
    *excursions.MALFUNCTIONS.routes("malfunctions/"),
    path("reports/", report_views.periods, name="reports"),
    path("reports/start/", report_views.start, name="start_report"),
    path("emissions/", emissions.emissions, name="emissions"),
    path("emissions.csv", emissions.export, name="export_emissions"),
]
