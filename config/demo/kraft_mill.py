"""The well-run mill: a year of signed quarters, and one test that waits for the visitor."""

import datetime
from pathlib import Path

from accounts.models import User
from compliance.next_test.carrying import last_test
from compliance.next_test.opening import open_test, record_sampling
from compliance.quarters import quarter_name
from config.demo.dates import TEST_DAYS, shift_text
from facilities import changes
from facilities.importing import committing, previews
from facilities.importing.models import Upload
from facilities.models import TreatmentUnit
from forms_engine.methods.fbio.zone_concentrations.procedure import ZONE_SAMPLES
from forms_engine.models import Evaluation
from measures.compounds import METHANOL

TIME_ZONE = "America/Chicago"
_FILES = {"lab": "kraft-mill-lab.csv", "log": "kraft-mill-operations.csv"}
_FIRST_IN_THE_FILES = datetime.date(2025, 6, 2)
_FACILITY = {
    "address": "1 Example Road, a made-up town",
    "permit": "EX-0001 (made up)",
    "agency": "Example State Air Agency (made up)",
    "date_convention": "month-first",
    "time_zone": TIME_ZONE,
}
_UNIT = {
    "description": "An earthen basin of 10.4 ha, 4.5 m deep, in four zones. The first three have "
    "30 surface aerators of 75 hp between them, and the last is quiescent. It is made up, like "
    "all that follows.",
    "purpose": "To show that the basin removes at least 10.2 lb of HAP for each ton of oven-dried "
    "pulp, as 40 CFR 63.446(e)(5) requires of a mill that bleaches.",
    "process": "The mill makes about 1,400 tons of bleached kraft pulp a day. Condensates from "
    "its digesters and evaporators reach the basin in a closed pipe, which discharges below the "
    "surface of zone 1 with the clarified mill effluent.",
    "sampling_sites": "The inlet is sampled from a tap on the feed pipe, each zone at its center "
    "from a boat, and the outlet at the weir.",
    "methods": "One grab sample a day at each site, in vials without headspace, held at 4 °C. "
    "Methanol, acetaldehyde, methyl ethyl ketone and propionaldehyde are measured by direct "
    "injection gas chromatography. Flow, wind, temperature and production come from the daily log.",
    "quality_assurance": "Each batch has a blank and a check standard, which must agree within "
    "10 %. Samples are analyzed within seven days, under a chain of custody.",
}


def describe(unit: TreatmentUnit, preparer: User, today: datetime.date) -> None:
    confirmation = {"factor_confirmed_by": str(preparer), "factor_confirmed_on": today}
    for record, fields in ((unit.facility, _FACILITY | confirmation), (unit, _UNIT)):
        record.refresh_from_db(fields=["version"])
        vars(record).update(fields)
        changes.save(record, preparer)


def _days_from(first: datetime.date) -> list[datetime.date]:
    return [first + datetime.timedelta(days=n) for n in range(TEST_DAYS)]


def _send_files(
    unit: TreatmentUnit, folder: Path, number: int, first: datetime.date, user: User
) -> Upload:
    """The `number`th three days of the example's files, as if sampled from `first` on."""
    by = first - _FIRST_IN_THE_FILES - datetime.timedelta(days=number * TEST_DAYS)
    days = [text for day in _days_from(first) for text in (str(day), f"{day:%m/%d/%Y}")]
    files = []
    for kind, name in _FILES.items():
        header, *rows = shift_text((folder / name).read_text("utf-8"), by).splitlines(True)
        kept = [row for row in rows if any(day in row for day in days)]
        name = f"{kind}-{quarter_name(first).replace(' ', '-')}.csv"
        files.append((name, "".join([header, *kept]).encode()))
    return previews.receive_together(unit, files, user)[0][0]


def add_test(
    unit: TreatmentUnit, folder: Path, number: int, first: datetime.date, preparer: User
) -> Evaluation:
    """A quarter's test from its files, ready to sign."""
    upload = _send_files(unit, folder, number, first, preparer)
    plan = previews.preview(upload).plan
    assert plan
    committing.commit(upload, plan.fingerprint(), preparer)
    if last := last_test(unit):
        return open_test(unit, last, _days_from(first), preparer)
    evaluation = Evaluation(
        unit=unit,
        procedure=ZONE_SAMPLES.id,
        title=f"Quarterly test, {quarter_name(first)}",
        compounds=[METHANOL],
        events=list(map(str, _days_from(first))),
    )
    return changes.save(evaluation, preparer)


def leave_waiting(
    unit: TreatmentUnit, folder: Path, number: int, first: datetime.date, preparer: User
) -> None:
    """Its days are on record, and its files are sent but not imported."""
    last = last_test(unit)
    assert last
    record_sampling(unit, last, _days_from(first), preparer)
    _send_files(unit, folder, number, first, preparer)
