"""The work that the benchmark times: the preview of a large, made-up laboratory file."""

import datetime
import random

from django.urls import reverse

from measures.compounds import listed_compounds

LOCATIONS = ("Inlet", "Zone 1", "Zone 2", "Zone 3", "Zone 4", "Outlet")


def lab_file(rows):
    """For a unit with four zones: five compounds at six places a day, a tenth non-detects."""
    chance = random.Random(5)
    compounds = list(listed_compounds().values())[:5]
    lines = ["Location,Sample Date,Lab ID,Analyte,CAS,Result,Units,Qualifier,MDL"]
    for row in range(rows):
        date = datetime.date(2005, 1, 1) + datetime.timedelta(row // 30)
        compound = compounds[row % 5]
        result = "ND,mg/L,U" if row % 10 == 3 else f"{chance.uniform(1, 200):.4f},mg/L,"
        place = LOCATIONS[row // 5 % 6]
        lines.append(
            f"{place},{date:%m/%d/%Y},L{row // 5},{compound.name},{compound.cas},{result},0.5"
        )
    return "\n".join(lines).encode()


def upload_and_preview(client, unit, file):
    """Send an open file as a signed-in preparer would, and return the preview page."""
    address = reverse("importing:send", args=[unit.facility_id, unit.pk])
    response = client.post(address, {"file": file}, follow=True)
    assert b'name="fingerprint"' in response.content
    return response
