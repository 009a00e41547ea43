"""The records. Their classes and field names mirror the engine's Study."""

from facilities.models.base import Record, reference
from facilities.models.day import LoggedDay
from facilities.models.event import Event, InletReading, Sample, ZoneReading
from facilities.models.facility import Compound, Facility, Membership, Role
from facilities.models.log import ChainEnd, Change
from facilities.models.past import FormerDivision, PastZone
from facilities.models.sampling import Sampling, sampling_of
from facilities.models.unit import (
    MAX_INLETS,
    MAX_ZONES,
    Determination,
    Inlet,
    Recovery,
    Stream,
    TreatmentUnit,
    Zone,
    ZoneState,
)

__all__ = [
    "MAX_INLETS",
    "MAX_ZONES",
    "ChainEnd",
    "Change",
    "Compound",
    "Determination",
    "Event",
    "Facility",
    "FormerDivision",
    "Inlet",
    "InletReading",
    "LoggedDay",
    "Membership",
    "PastZone",
    "Record",
    "Recovery",
    "Role",
    "Sample",
    "Sampling",
    "Stream",
    "TreatmentUnit",
    "Zone",
    "ZoneReading",
    "ZoneState",
    "reference",
    "sampling_of",
]
