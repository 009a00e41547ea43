"""Signs inside an installation. It imports no test tools, which would count as its memory."""

import io
from time import process_time

from accounts.models import User
from benchmarks.measuring import peak_megabytes, seconds
from forms_engine.models import Evaluation
from reports.models import Contents
from reports.submissions import submitting


def sign() -> dict[str, float]:
    started = process_time()
    time = seconds(lambda: submitting.sign_now(Evaluation.objects.get(), User.objects.get()))
    processor, megabytes = process_time() - started, peak_megabytes()
    import pypdf

    pages = len(pypdf.PdfReader(io.BytesIO(Contents.objects.get().pdf)).pages)
    return {"seconds": time, "processor": processor, "megabytes": megabytes, "pages": pages}
