from django.urls import URLPattern, URLResolver, include, path

from reports.views import (
    certificates,
    contents,
    drafts,
    genuine,
    inbox,
    reviewing,
    signed_forms,
    signing,
    submission,
    workbook_and_uncertainty,
)

app_name = "reports"

of_evaluation = [
    path("submissions/", drafts.panel, name="panel"),
    path("draft/", drafts.request_draft, name="request_draft"),
    path("ask-for-signature/", drafts.ask_for_signature, name="ask_for_signature"),
    path("contents/", contents.page, name="contents"),
    path("contents/attach/", contents.attach, name="attach"),
    path("contents/<slug:sha256>/", contents.change, name="change_file"),
    path("sign/", signing.check_answers, name="sign"),
    path("workbook.xlsx", workbook_and_uncertainty.draft_workbook, name="draft_workbook"),
    path("uncertainty/", workbook_and_uncertainty.draft_uncertainty, name="draft_uncertainty"),
]

of_submission = [
    path("", submission.overview, name="submission"),
    path("signed.pdf", submission.pdf, name="pdf"),
    path("study.json", submission.study_file, name="study"),
    path("attachments/<slug:sha256>/", submission.attachment, name="file"),
    path("receipt/", submission.receipt, name="receipt"),
    path("checks/", submission.checks, name="checks"),
    path("changes/", submission.changes, name="changes"),
    path("forms/", signed_forms.sheets, name="sheets"),
    path("forms/<str:sheet_key>/", signed_forms.sheet, name="sheet"),
    path("trace/", signed_forms.trace, name="trace"),
    path("decide/", reviewing.decide, name="decide"),
    path("withdraw/", reviewing.withdraw, name="withdraw"),
    path("sent/", reviewing.mark_sent, name="mark_sent"),
    path("comment/", reviewing.reviewer_comment, name="comment"),
    path("answer/", reviewing.plant_comment, name="answer"),
    path("workbook.xlsx", workbook_and_uncertainty.signed_workbook, name="signed_workbook"),
    path("uncertainty/", workbook_and_uncertainty.signed_uncertainty, name="signed_uncertainty"),
]

of_facility: list[URLPattern | URLResolver] = [
    path("signature-agreement/", signing.agreement, name="agreement"),
    path("evaluations/<int:evaluation_id>/", include(of_evaluation)),
    path("drafts/<int:rendering_id>/", drafts.draft, name="draft"),
    path("drafts/<int:rendering_id>/draft.pdf", drafts.draft_pdf, name="draft_pdf"),
    path("previews/<int:rendering_id>/", signing.preview, name="preview"),
    path("previews/<int:rendering_id>/preview.pdf", signing.preview_pdf, name="preview_pdf"),
    path("submissions/<int:submission_id>/", include(of_submission)),
]

urlpatterns = [
    path("inbox/", inbox.inbox, name="inbox"),
    path("inbox/read/", inbox.mark_read, name="mark_read"),
    path("verify/", certificates.verify, name="verify"),
    path("genuine/", genuine.ask, name="genuine"),
    path("certificates/", certificates.certificates, name="certificates"),
    path("certificates/replace/", certificates.replace, name="replace_key"),
    path("certificates/<slug:fingerprint>.pem", certificates.download, name="certificate"),
    path("facilities/<int:facility_id>/", include(of_facility)),
]
