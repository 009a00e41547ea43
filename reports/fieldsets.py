import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.db.models import Q, QuerySet

from accounts.models import User
from accounts.reauthentication import ReauthenticationFailed, has_second_factor, reauthenticate
from facilities.fieldsets.unit import DateInput
from facilities.models import Facility
from facilities.searching import with_every_word
from forms_engine.core.results.result import VERDICT_WORDS
from measures.errors import InputError
from reports.models import Status, Submission
from reports.signing.keys import SigningKey, read_pkcs12
from reports.submissions.sending import STAGES, with_stage

LARGEST_PDF = 200 * 2**20
LARGEST_KEY = 2**20


def _prose(label: str, if_blank: str = "", help_text: str = "") -> forms.CharField:
    """Optional unless there is a message for leaving it blank."""
    field = forms.CharField(
        label=label,
        max_length=5000,
        required=bool(if_blank),
        help_text=help_text,
        widget=forms.Textarea(attrs={"rows": 3}),
        error_messages={"required": if_blank},
    )
    del field.widget.attrs["maxlength"]  # a browser would cut pasted text short without a word
    return field


class CredentialsFieldset(forms.Form):
    """Asks for the password again, and for a code from whoever has a second factor."""

    password = forms.CharField(
        label="Your password",
        error_messages={"required": "Enter it to confirm that this is you."},
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "off"}),
    )
    code = forms.CharField(
        label="Code from your authenticator app",
        widget=forms.TextInput(attrs={"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        if not has_second_factor(user):
            del self.fields["code"]
        credentials = CredentialsFieldset.declared_fields
        self.order_fields([name for name in self.fields if name not in credentials])

    def clean(self) -> None:
        if self.errors:
            return  # a code works once, so it is not spent on an incomplete form
        try:
            reauthenticate(self.user, self["password"].data, self.cleaned_data.get("code", ""))
        except ReauthenticationFailed as failure:
            self.add_error(failure.field if failure.field in self.fields else None, str(failure))


class AgreementFieldset(CredentialsFieldset):
    title = forms.CharField(
        label="Your job title", max_length=150, help_text="Printed beside your name when you sign."
    )
    agree = forms.BooleanField(
        label="I agree to these terms",
        error_messages={"required": "Tick the box to agree."},
    )


class NoteFieldset(forms.Form):
    note = _prose("Note to the reviewer (optional)")

    def __init__(self, revision: int, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if revision > 1:
            self.fields["note"] = _prose(
                f"What revision {revision} changes, and why", "Tell the reviewer what is different."
            )


class SignFieldset(CredentialsFieldset):
    certify = forms.BooleanField(
        label="I have reviewed the PDF, and I make this certification",
        error_messages={"required": "Tick the box to certify."},
    )


class DecisionFieldset(forms.Form):
    decision = forms.ChoiceField(choices=[("accept", "Accept"), ("return", "Return")])
    reason = _prose("Message to the plant", help_text="Needed to return it.")


class WithdrawalFieldset(forms.Form):
    reason = _prose("Why you withdraw it", "Give the reason. It stays on record.")


class SendingFieldset(forms.Form):
    sent_on = DateInput(label="Sent on")
    sent_how = forms.CharField(
        label="How and to whom",
        required=False,
        max_length=500,
        help_text="Such as a portal's confirmation number.",
    )

    def __init__(self, data: Any, submission: Submission) -> None:
        day = submission.sent_on or submission.facility.today()
        super().__init__(data, initial={"sent_on": day, "sent_how": submission.sent_how})
        self.submission = submission

    def clean_sent_on(self) -> datetime.date:
        day: datetime.date = self.cleaned_data["sent_on"]
        facility, signed_on = self.submission.facility, self.submission.signed_on
        if facility.is_future(day):
            raise forms.ValidationError("This day has not come yet.")
        # A plant with no time zone may be a day behind UTC.
        if (signed_on - day).days > (0 if facility.time_zone else 1):
            raise forms.ValidationError(f"It was not signed until {signed_on}.")
        return day


class CommentFieldset(forms.Form):
    text = _prose("Comment", "Write the comment first.")


class PdfFieldset(forms.Form):
    pdf = forms.FileField(
        label="Signed PDF",
        widget=forms.FileInput(attrs={"accept": ".pdf"}),
        error_messages={"required": "Choose the file."},
    )

    def clean_pdf(self) -> bytes:
        upload = self.cleaned_data["pdf"]
        if upload.size > LARGEST_PDF:
            raise forms.ValidationError(
                "The file is over 200 MB. Check it with the command fbio verify."
            )
        data = bytes(upload.read())
        if b"%PDF" not in data[:1024]:
            raise forms.ValidationError(f"“{upload.name}” is not a PDF.")
        return data


class KeyFieldset(CredentialsFieldset):
    source = forms.ChoiceField(
        label="The new key",
        widget=forms.RadioSelect,
        error_messages={"required": "Choose where it comes from."},
        choices=[("file", "My organization's, from a file"), ("new", "One that Fbio makes now")],
    )
    file = forms.FileField(
        label="Your organization's key and certificate",
        required=False,
        help_text="A PKCS#12 file (.p12 or .pfx).",
    )
    file_password = forms.CharField(
        label="Password of that file", required=False, strip=False, widget=forms.PasswordInput
    )

    key: SigningKey | None = None

    def clean(self) -> None:
        upload, password = self.cleaned_data.get("file"), self.cleaned_data.get("file_password")
        from_file = self.cleaned_data.get("source") == "file"
        if from_file and upload:
            try:
                self.key = read_pkcs12(upload.read(LARGEST_KEY), password or "")
            except InputError as error:
                self.add_error("file", str(error))
        elif from_file and "file" not in self.errors:
            self.add_error("file", "Choose the file.")
        elif upload and "source" not in self.errors:
            self.add_error("source", "You gave a file. Choose it as the new key, or leave it out.")
        super().clean()


class InboxFilter(forms.Form):
    # Programs rely on `status=submitted` for all that is undecided, so that stage has another key.
    STAGE_KEYS = {stage: "awaiting" if stage == Status.SUBMITTED else stage for stage in STAGES}

    words = forms.CharField(label="Search", required=False, max_length=200)
    status = forms.ChoiceField(
        required=False,
        choices=[
            ("", "Any"),
            (Status.SUBMITTED, "Any not yet decided"),
            *((key, STAGES[stage]) for stage, key in STAGE_KEYS.items()),
        ],
    )
    facility = forms.TypedChoiceField(required=False, coerce=int)
    verdict = forms.ChoiceField(
        label="Limit", required=False, choices=[("", "Any"), *VERDICT_WORDS.items()]
    )
    procedure = forms.ChoiceField(required=False)
    since = forms.DateField(
        label="Signed since", required=False, widget=forms.DateInput(attrs={"type": "date"})
    )

    def __init__(self, facilities: QuerySet[Facility], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.facilities = facilities
        self.submissions = with_stage(Submission.objects.filter(facility__in=facilities))
        procedures = self.submissions.order_by("procedure").distinct()
        options: dict[str, Any] = {
            "facility": facilities.values_list("pk", "name"),
            "procedure": procedures.values_list("procedure", "procedure"),
        }
        for name, choices in options.items():
            self.fields[name].choices = [("", "Any"), *choices]  # type: ignore[attr-defined]

    def matches(self) -> QuerySet[Submission]:
        if not self.is_valid():
            return self.submissions.none()
        chosen = {name: value for name, value in self.cleaned_data.items() if value}
        searched = ("reference", "title", "unit_name", "facility__name", "signer_name")
        found = with_every_word(self.submissions, chosen.pop("words", ""), *searched)
        if (since := chosen.pop("since", None)) and since > datetime.date.min:
            found = found.filter(self._signed_since(since))
        for stage, key in self.STAGE_KEYS.items():
            if chosen.get("status") == key:
                del chosen["status"]
                chosen["stage"] = stage
        return found.filter(**chosen)

    def _signed_since(self, day: datetime.date) -> Q:
        """The day begins at each plant's own midnight."""
        either = Q(pk__in=())
        for name in set(self.facilities.values_list("time_zone", flat=True)):
            midnight = datetime.datetime.combine(day, datetime.time(), ZoneInfo(name or "UTC"))
            either |= Q(facility__time_zone=name, signed_at__gte=midnight)
        return either
