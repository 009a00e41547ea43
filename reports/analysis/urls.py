from django.urls import path

from reports.analysis import views

app_name = "analysis"

_DRAFT = "facilities/<int:facility_id>/evaluations/<int:evaluation_id>/"
_SIGNED = "facilities/<int:facility_id>/submissions/<int:submission_id>/"

urlpatterns = [
    path(f"{_DRAFT}workbook.xlsx", views.draft_workbook, name="draft_workbook"),
    path(f"{_DRAFT}uncertainty/", views.draft_uncertainty, name="draft_uncertainty"),
    path(f"{_SIGNED}workbook.xlsx", views.signed_workbook, name="signed_workbook"),
    path(f"{_SIGNED}uncertainty/", views.signed_uncertainty, name="signed_uncertainty"),
]
