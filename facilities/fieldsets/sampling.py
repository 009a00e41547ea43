"""The fields that describe how a unit is sampled."""

from facilities.fieldsets.base import RecordFieldset
from facilities.models import Sampling

LAYOUT = (
    ("Where and when", "", ("depth", "inlet_direct", "exit_direct", "zones_central", "same_day")),
    ("Handling", "", ("losses_avoided", "acidified", "chilled", "part_136", "exceptions")),
    (
        "Confirmation sample near the inlet",
        "When the unit is first characterized, a sample in the path of the incoming flow confirms "
        "that the first zone is uniform. Take it at the same time as one at the zone's center.",
        (
            "confirmation",
            "near_inlet",
            "first_zone",
            "distance",
            "aerator_distance",
            "pipe_diameter",
        ),
    ),
    ("Zone readings", "", ("water_quality",)),
)


class SamplingFieldset(RecordFieldset):
    layout = LAYOUT

    class Meta(RecordFieldset.Meta):
        model = Sampling
        fields = tuple(name for *_, names in LAYOUT for name in names)

    def warnings(self) -> dict[str, str]:
        """None: what is likely for a basin's depth says nothing of a sample's."""
        return {}
