"""Finding entries in the change log."""

from django import forms
from django.db.models import QuerySet

from facilities.models import Change
from facilities.searching import with_every_word

_DAY = {"type": "date"}


class LogFilter(forms.Form):
    words = forms.CharField(label="Person, record or value", required=False, max_length=200)
    since = forms.DateField(label="From", required=False, widget=forms.DateInput(_DAY))
    until = forms.DateField(label="To", required=False, widget=forms.DateInput(_DAY))

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", "This is before the first day.")

    def narrow(self, entries: QuerySet[Change]) -> QuerySet[Change]:
        if not self.is_valid():
            return entries.none()
        searched = ("actor", "action", "label", "before", "after")
        entries = with_every_word(entries, self.cleaned_data["words"], *searched)
        if since := self.cleaned_data["since"]:
            entries = entries.filter(at__date__gte=since)
        if until := self.cleaned_data["until"]:
            entries = entries.filter(at__date__lte=until)
        return entries
