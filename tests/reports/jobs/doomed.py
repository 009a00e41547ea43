"""A process that is killed at a chosen point: `python -m tests.reports.jobs.doomed STEP`."""

import os
import signal
import sys
from pathlib import Path

import django
from django.conf import settings


def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)


def main(step):
    settings.DATABASES["default"]["NAME"] = os.environ["TEST_DATABASE"]
    settings.KEYS_DIR = Path(os.environ["TEST_KEYS"])
    django.setup()
    from reports.jobs import rendering, worker
    from reports.models import Rendering
    from reports.submissions import storing, submitting

    if step == "rendering":
        rendering.render_pdf = die
        worker.render_next()
    else:
        storing._acknowledge = die  # the last step before the commit
        preview = Rendering.objects.get()
        submitting.sign(preview, preview.user)


if __name__ == "__main__":
    main(sys.argv[1])
