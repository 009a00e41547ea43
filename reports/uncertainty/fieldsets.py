from typing import Any

from django import forms

from facilities.inputs import NumberInput
from measures.numbers import exact
from reports.uncertainty.errors import Assumptions

_PERCENTS = {
    "lab_each": "Lab, each result",
    "lab_common": "Lab, common to all",
    "flow_each": "Flow, each day",
    "flow_common": "Flow, common to all",
    "kl_each": "KL, each zone and day",
    "kl_common": "KL, common to all",
}
_MOST_PERCENT = 200


class AssumptionsFieldset(forms.Form):
    use_replicates = forms.BooleanField(
        label="Use the scatter of runs and replicates where it is larger", required=False
    )
    seed = forms.IntegerField(label="Seed of the random draws", min_value=0, max_value=2**31)

    def __init__(self, query: Any) -> None:
        """What the query does not name keeps its default. A blank is refused."""
        defaults = Assumptions()
        usual = {name: exact(getattr(defaults, name)) for name in _PERCENTS}
        # An unticked box is not sent, so it counts as unticked only beside the seed.
        usual |= {"seed": str(defaults.seed), "use_replicates": "" if "seed" in query else "on"}
        super().__init__(usual | {name: text.rstrip(" %") for name, text in query.items()})
        for name, label in _PERCENTS.items():
            self.fields[name] = NumberInput(
                label=label, suffix="%", error_messages={"required": "Enter 0 for no error."}
            )
        self.order_fields(list(_PERCENTS))

    def percents(self) -> list[forms.BoundField]:
        return [self[name] for name in _PERCENTS]

    def clean(self) -> None:
        for name in _PERCENTS:
            if not 0 <= self.cleaned_data.get(name, 0) <= _MOST_PERCENT:
                self.add_error(name, f"Enter a percentage from 0 to {_MOST_PERCENT}.")

    def assumptions(self) -> Assumptions:
        return Assumptions(**self.cleaned_data)
