from django.urls import path

from reports.views import workbook_and_uncertainty

app_name = "analysis"

_DRAFT = "facilities/<int:facility_id>/evaluations/<int:evaluation_id>/"
_SIGNED = "facilities/<int:facility_id>/submissions/<int:submission_id>/"

urlpatterns = [
    path(f"{_DRAFT}workbook.xlsx", workbook_and_uncertainty.draft_workbook, name="draft_workbook"),
    path(
        f"{_DRAFT}uncertainty/",
        workbook_and_uncertainty.draft_uncertainty,
        name="draft_uncertainty",
    ),
    path(
        f"{_SIGNED}workbook.xlsx", workbook_and_uncertainty.signed_workbook, name="signed_workbook"
    ),
    path(
        f"{_SIGNED}uncertainty/",
        workbook_and_uncertainty.signed_uncertainty,
        name="signed_uncertainty",
    ),
]
