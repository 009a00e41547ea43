"""The checks, in order. Of two doubts with one cause the earlier is kept, so the surest come first."""

from collections.abc import Callable, Iterable

from forms_engine.core.book import Book
from forms_engine.core.study import Study
from forms_engine.methods.checks import dimensions, equipment, tracers
from forms_engine.methods.checks.doubts import Doubt

# These need no procedure, so they also speak while a file is imported or an event is typed.
OF_THE_RECORD: tuple[Callable[[Study], Iterable[Doubt]], ...] = (
    equipment.unused_equipment,
    dimensions.outline,
)
# These see the filled forms, the result and its verdicts.
OF_THE_RESULT: tuple[Callable[[Book], Iterable[Doubt]], ...] = (
    equipment.volumes,
    dimensions.entered_sizes,
    tracers.time_units,
)
