from django.urls import URLPattern, URLResolver, include, path

from forms_engine.views import (
    calculators,
    checks,
    files,
    managing,
    paper_approval,
    reference,
    working,
)

app_name = "evaluations"

_evaluation = [
    path("", working.overview, name="overview"),
    path("forms/<str:sheet_key>/", working.form, name="form"),
    path("operating/", working.operating, name="operating"),
    path("trace/", working.trace, name="trace"),
    path("headline/", working.headline, name="headline"),
    path("save/", working.save, name="save"),
    path("edit/", managing.edit, name="edit"),
    path("copy/", managing.copy, name="copy"),
    path("delete/", managing.delete, name="delete"),
    path("division/", managing.division, name="division"),
    path("study.json", files.study_file, name="study_file"),
    path("attachments/<str:sha256>/", files.attachment, name="attachment"),
]

_facility: list[URLPattern | URLResolver] = [
    path("units/<int:unit_id>/evaluations/", managing.table, name="list"),
    path("units/<int:unit_id>/evaluations/new/", managing.new, name="new"),
    path("units/<int:unit_id>/guide/", managing.guide, name="guide"),
    path("units/<int:unit_id>/determinations/new/", paper_approval.record, name="paper_approval"),
    path("units/<int:unit_id>/checks/", checks.unit, name="unit_checks"),
    path("units/<int:unit_id>/checks/typed/", checks.typed, name="typed_checks"),
    path("units/<int:unit_id>/events/<int:event_id>/checks/", checks.event, name="event_checks"),
    path("imports/<int:upload_id>/checks/", checks.upload_checks, name="import_checks"),
    path("evaluations/open/", files.open_file, name="open"),
    path("evaluations/<int:evaluation_id>/", include(_evaluation)),
]

urlpatterns = [
    path("facilities/<int:facility_id>/", include(_facility)),
    path("forms/", calculators.index, name="calculators"),
    path("forms/<slug:form_id>/", calculators.calculator, name="calculator"),
    path("forms/<slug:form_id>/series/", calculators.series, name="series"),
    path("forms/<slug:form_id>/reference/", reference.form, name="reference"),
    path("readings/", reference.all_interpretations, name="interpretations"),
]
