"""The demo: a made-up plant for each facility in examples/, and an account for each role."""

import datetime
import secrets
from zoneinfo import ZoneInfo

from django.conf import settings
from django.utils import timezone

from accounts.models import User
from config.demo.dates import Calendar
from config.demo.kraft_mill import TIME_ZONE
from config.demo.plants import load_plants
from config.demo.submissions import add_submissions
from facilities import changes
from facilities.models import Membership, Role


def load_demo(today: datetime.date | None = None) -> list[tuple[str, str, str]]:
    """Returns the role, address and password of each account."""
    password = secrets.token_urlsafe(9)
    people = {
        role.value: User.objects.create_user(
            f"{role.value}@example.org",
            password,
            full_name=role.label,
            job_title=f"{role.label} of the demo",
        )
        for role in Role
    }
    administrator = User.objects.create_user(
        "administrator@example.org", password, full_name="Administrator", is_administrator=True
    )
    folder = settings.ASSETS_DIR / "examples"
    calendar = Calendar(today or timezone.localdate(timezone=ZoneInfo(TIME_ZONE)))
    evaluations = load_plants(folder, people[Role.PREPARER], calendar)
    for facility in dict.fromkeys(each.unit.facility for each in evaluations.values()):
        roles = [
            Membership(facility=facility, user=user, role=role) for role, user in people.items()
        ]
        changes.save_many(facility, roles, administrator)
    add_submissions(evaluations, people, folder, calendar)
    return [(user.full_name, user.email, password) for user in (*people.values(), administrator)]
