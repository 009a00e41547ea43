"""The records. Their classes and field names mirror the engine's Study."""

from facilities.models.base import Record, reference
from facilities.models.event import Event, Sample, ZoneReading
from facilities.models.facility import Compound, Facility, Membership, Role
from facilities.models.log import ChainEnd, Change
from facilities.models.sampling import Sampling, sampling_of
from facilities.models.unit import MAX_ZONES, Determination, Recovery, Stream, TreatmentUnit, Zone

__all__ = [
    "MAX_ZONES",
    "ChainEnd",
    "Change",
    "Compound",
    "Determination",
    "Event",
    "Facility",
    "Membership",
    "Record",
    "Recovery",
    "Role",
    "Sample",
    "Sampling",
    "Stream",
    "TreatmentUnit",
    "Zone",
    "ZoneReading",
    "reference",
    "sampling_of",
]
