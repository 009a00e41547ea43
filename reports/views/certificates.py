"""Checking an uploaded PDF, and the certificates that it is checked against."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from accounts.fieldsets import posted
from accounts.rules import administrator, public, signed_in, user_of
from facilities.access import Right, facilities_for
from measures.errors import InputError
from reports.fieldsets import KeyFieldset, PdfFieldset
from reports.models import Submission
from reports.signing.keys import make_key
from reports.submissions import keyring
from reports.verification.signed_pdf import verify_pdf
from reports.views.responses import file_response


@signed_in
def verify(request: HttpRequest) -> HttpResponse:
    form = PdfFieldset(posted(request), request.FILES or None)
    verification = submission = None
    if form.is_valid():
        # A stranger's study could be made to keep the server busy.
        trusted = keyring.our_certificates()
        verification = verify_pdf(form.cleaned_data["pdf"], trusted, recompute_foreign=False)
        submission = Submission.objects.filter(
            facility__in=facilities_for(user_of(request), Right.READ_SUBMITTED),
            pdf_sha256=verification.sha256,
        ).first()
    faults = [c.name for c in verification.checks if c.outcome != "passed"] if verification else []
    context = {
        "form": form,
        "verification": verification,
        "submission": submission,
        "file": request.FILES.get("pdf"),
        "only_the_key_is_strange": faults == ["Key"],
    }
    return render(request, "reports/verify.html", context)


@public
@require_safe
def certificates(request: HttpRequest) -> HttpResponse:
    store = keyring.key_store()
    current = store.current().certificate
    former = [each for each in store.certificates() if each != current]
    return render(request, "reports/certificates.html", {"certificates": [current, *former]})


@public
@require_safe
def download(request: HttpRequest, fingerprint: str) -> HttpResponse:
    for certificate in keyring.key_store().certificates():
        if certificate.fingerprint == fingerprint:
            name = f"fbio-{fingerprint[:8]}.pem"
            return file_response(certificate.pem, name, "application/x-pem-file")
    raise Http404


@administrator
@sensitive_post_parameters()
def replace(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = KeyFieldset(user, posted(request), request.FILES or None)
    if form.is_valid():
        try:
            keyring.replace_key(form.key or make_key(), user)
        except InputError as error:
            form.add_error("file", str(error))
        else:
            messages.success(request, "New submissions are signed with the new key.")
            return redirect("reports:certificates")
    return render(request, "reports/replace_key.html", {"form": form})
