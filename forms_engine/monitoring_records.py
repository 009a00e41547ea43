"""How a monitoring report reaches its inputs, whose records a higher app keeps.

That app sets `read` and `add` in its AppConfig.ready().
"""

import datetime
from collections.abc import Callable

from accounts.models import User
from facilities.models import TreatmentUnit
from forms_engine.core.study.monitoring import Monitoring

# What the report of a period, from its first day to its last, rests on.
read: Callable[[TreatmentUnit, datetime.date, datetime.date], Monitoring]
# Stores a study file's monitoring data in a unit that has none.
add: Callable[[TreatmentUnit, Monitoring, User | None], None]
