"""Asking for a PDF, and making it."""

import json
import logging
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db import DatabaseError
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from forms_engine.attachments import attachment_bytes
from forms_engine.core.study.file import dump_study, load_study
from forms_engine.core.study.inputs import Study
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from measures.errors import InputError
from reports.jobs import leases
from reports.models import Rendering
from reports.pdf import Stamp, render_pdf
from reports.pdf.characters import Substitution, substitutions
from reports.pdf.embedded import require_room_for

logger = logging.getLogger(__name__)


def reference_of(job: Rendering) -> str:
    """The name that all revisions of an evaluation share."""
    return f"FB-{job.evaluation_id:05}"


def queue(evaluation: Evaluation, user: User, study: Study, **stamp: Any) -> Rendering:
    """A draft, or with the fields of a stamp a preview. Asking twice queues it once."""
    wanted = {"evaluation": evaluation, "user": user, "study": dump_study(study), "revision": None}
    pending = Rendering.objects.filter(state__in=(Rendering.State.WAITING, Rendering.State.RUNNING))
    return pending.filter(**wanted | stamp).first() or Rendering.objects.create(
        facility=evaluation.unit.facility, requested_at=timezone.now(), **wanted | stamp
    )


def substitutions_in(job: Rendering) -> list[Substitution]:
    """The typed text that this PDF does not print as it was typed."""
    typed = [job.signer_name, job.signer_title, job.note, json.loads(job.study)]
    return substitutions(_texts(typed))


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for each in data.values() if isinstance(data, dict) else data:
            yield from _texts(each)


def run(job: Rendering) -> None:
    """Render a claimed job, or record why that failed."""
    try:
        render(job)
    except DatabaseError:
        raise  # the lease will run out, and the job be tried again
    except InputError as error:
        leases.fail(job, str(error))
    except Exception:
        logger.exception("PDF %s could not be rendered.", job.pk)
        leases.fail(job, "Fbio met a fault. The server's log has the details.")


def render(job: Rendering) -> None:
    def note_progress(share: float, words: str) -> None:
        job.percent, job.stage = round(100 * share), words

    study = load_study(job.study)
    require_room_for(study.attachments)
    files = attachment_bytes(job.evaluation, study)
    for file in study.attachments:
        if file.sha256 not in files:
            raise InputError(f"The attachment “{file.name}” was removed meanwhile.")
    stamp = None
    if job.revision:
        address = settings.SITE_URL and settings.SITE_URL + reverse("reports:genuine")
        stamp = Stamp(
            reference_of(job), job.revision, job.signer_name, job.signer_title, job.note, address
        )
    result = evaluate(study).in_units(job.facility.preferred_units)
    leases.finish(job, render_pdf(study, result, stamp, files, note_progress))
