from django.urls import URLPattern, URLResolver, include, path

from facilities.importing.views import layouts, preview, remembered, sources, units, uploads

app_name = "importing"

_upload = [
    path("", uploads.page, name="upload"),
    path("answers/", preview.answers, name="answers"),
    path("layout/", layouts.describe, name="layout"),
    path("commit/", uploads.commit, name="commit"),
    path("discard/", uploads.discard, name="discard"),
    path("undo/", uploads.undo, name="undo"),
    path("file/", sources.file, name="file"),
    path("row/", sources.row, name="row"),
]

_facility: list[URLPattern | URLResolver] = [
    path("units/<int:unit_id>/imports/", units.start, name="start"),
    path("units/<int:unit_id>/imports/new/", units.send, name="send"),
    path("units/<int:unit_id>/export/", units.download, {"blank": False}, name="export"),
    path("units/<int:unit_id>/template/", units.download, {"blank": True}, name="template"),
    path("imports/<int:upload_id>/", include(_upload)),
    path("import-answers/", remembered.table, name="remembered"),
    path("import-answers/<int:answer_id>/", remembered.change, name="change_answer"),
    path("import-layouts/<int:layout_id>/forget/", remembered.forget_layout, name="forget_layout"),
]

urlpatterns = [path("facilities/<int:facility_id>/", include(_facility))]
