"""The checks, in order. Of two doubts with one cause the earlier is kept, so the surest come first."""

from collections.abc import Callable, Iterable

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.doubts import Doubt
from forms_engine.methods.checks.of_plant import (
    aeration,
    compound_figures,
    dimensions,
    equipment,
    series,
    streams,
)
from forms_engine.methods.checks.of_readings import (
    copies,
    daily_log,
    detection_limits,
    history,
    likely_values,
    outliers,
    profile,
    proportions,
)
from forms_engine.methods.checks.of_sheets import bench, entries, modelled, tracers
from forms_engine.methods.checks.periods import by_period

# These need no procedure, so they also speak while a file is imported or an event is typed.
OF_THE_RECORD: tuple[Callable[[Study], Iterable[Doubt]], ...] = (
    by_period(likely_values.unlikely_values),
    profile.swapped_on_a_day,
    outliers.day_against_day,
    detection_limits.columns_below_limits,
    outliers.zone_against_zone,
    history.against_earlier_tests,
    copies.copied_days,
    by_period(equipment.unused_equipment),
    by_period(dimensions.outline),
    by_period(aeration.vents),
    by_period(aeration.oxygen_without_aeration),
    by_period(aeration.daily_air),
    profile.along_the_unit,
    streams.stream_flows,
    outliers.lone_non_detects,
    by_period(proportions.unlikely_proportions),
    daily_log.logged_slips,
    daily_log.log_against_events,
)
# These see the filled forms, the result and its verdicts.
OF_THE_RESULT: tuple[Callable[[Book], Iterable[Doubt]], ...] = (
    equipment.volumes,
    dimensions.entered_sizes,
    compound_figures.against_the_tables,
    series.process_loads,
    streams.stream_loads,
    bench.bench_reactors,
    modelled.against_the_samples,
    entries.overrides,
    entries.against_neighbours,
    tracers.time_units,
    proportions.removal_per_pulp,
    history.against_earlier_fbio,
)
