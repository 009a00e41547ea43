"""Signed submissions, their review, and the jobs that render PDFs."""

from reports.models.rendering import Rendering
from reports.models.review import Comment, Notification, StatusChange
from reports.models.submission import (
    Contents,
    SignatureAgreement,
    Status,
    Submission,
    SubmittedFile,
)

__all__ = [
    "Comment",
    "Contents",
    "Notification",
    "Rendering",
    "SignatureAgreement",
    "Status",
    "StatusChange",
    "Submission",
    "SubmittedFile",
]
