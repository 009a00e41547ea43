from typing import Any

from django import forms

from facilities.inputs import NumberInput
from measures.numbers import exact
from reports.analysis.errors import Assumptions

_PERCENTS = {
    "lab_each": "Laboratory, each result",
    "lab_common": "Laboratory, common to all",
    "flow_each": "Flow, each day",
    "flow_common": "Flow, common to all days",
    "kl_each": "KL, each zone and day",
    "kl_common": "KL, common to all",
}
_MOST_PERCENT = 200


class AssumptionsForm(forms.Form):
    use_replicates = forms.BooleanField(
        label="Use the scatter of runs and replicates where it is larger", required=False
    )
    seed = forms.IntegerField(label="Seed of the random draws", min_value=0, max_value=2**31)

    def __init__(self, query: Any) -> None:
        """With no query, it holds the offered values."""
        offered = Assumptions()
        usual = {name: exact(getattr(offered, name)) for name in _PERCENTS}
        super().__init__(query or {**usual, "use_replicates": True, "seed": offered.seed})
        for name, label in _PERCENTS.items():
            self.fields[name] = NumberInput(label=f"{label} (%)")
        self.order_fields(list(_PERCENTS))

    def clean(self) -> None:
        for name in _PERCENTS:
            if not 0 <= self.cleaned_data.get(name, 0) <= _MOST_PERCENT:
                self.add_error(name, f"Enter a percentage from 0 to {_MOST_PERCENT}.")

    def assumptions(self) -> Assumptions:
        return Assumptions(**self.cleaned_data)
