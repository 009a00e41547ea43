"""The laboratory's results as they were reported, with their methods, limits and qualifiers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from html import escape

from forms_engine.core.results.record import NON_DETECT_LEVELS, location_name
from forms_engine.core.study.inputs import Sample, Study
from measures.numbers import show
from measures.units import Quantity, pretty
from reports.pdf.sections import Section
from reports.pdf.tables import Column, Table, figures, grid, text, words

LABORATORY = "Annex C. Laboratory results"
_MOST_ROWS_IN_MAIN_REPORT = 100
_NOT_DETECTED = "Not detected at the limit given"
_QUALIFIERS = {
    **dict.fromkeys(("U", "ND", "<", "BDL"), _NOT_DETECTED),
    "J": "Estimated, usually because it lies between the detection and reporting limits",
    "J+": "Estimated, and may be too high",
    "J-": "Estimated, and may be too low",
    "UJ": "Not detected, and the limit is an estimate",
    "B": "The compound was also found in a blank",
    "D": "Measured in a diluted sample",
    "E": "Above the calibration range, so estimated",
    "H": "Analyzed after the holding time",
    "N": "Tentatively identified, or its spike recovery was outside the control limits",
    "Q": "A quality control criterion was not met",
    "R": "Rejected by the laboratory or the data validator",
}
_UNKNOWN = "The laboratory's own code: see its report"


def laboratory_sections(study: Study) -> tuple[Section, Section]:
    """For the main report and for the annex, which takes the results when they are many."""
    main, annex = Section("Laboratory results"), Section(LABORATORY)
    results = _Results(study)
    main.add("Pollutants measured, methods and limits", results.methods())
    main.add(
        "Qualifiers",
        _qualifiers(sample for event in study.events for sample in event.samples),
        "These are the usual meanings. Where the laboratory's report defines a code, it governs.",
    )
    many = len(results.along) > _MOST_ROWS_IN_MAIN_REPORT
    note = (
        "Runs and replicates are listed together. “<” marks a non-detect, which counts at the "
        f"{NON_DETECT_LEVELS[study.facility.non_detect_level]} shown."
    )
    (annex if many else main).add("Results by sampling site", results.by_site(), note)
    (annex if many else main).add("Compounds sampled at one site", results.at_one_site(), note)
    if many:
        main.add("Results", "<p>Annex C lists every result.</p>")
    return main, annex


class _Results:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.names = {compound.key: compound.name for compound in study.compounds}
        self.samples: dict[tuple[str, str, str], list[Sample]] = defaultdict(list)
        sites: dict[str, set[str]] = defaultdict(set)
        for event in study.events:
            for sample in sorted(event.samples, key=lambda each: (each.run, each.replicate)):
                self.samples[sample.compound, str(event.date), sample.location].append(sample)
                sites[sample.compound].add(sample.location)
        keys = sorted(sites, key=lambda key: (key not in study.evaluated, self._name(key).lower()))
        self.sites = {key: sorted(sites[key], key=_flow_order) for key in keys}
        self.dates = sorted(str(event.date) for event in study.events)
        self.along = [(key, day) for key in keys if len(sites[key]) > 1 for day in self.dates]

    def _name(self, key: str) -> str:
        return self.names.get(key, key)

    def by_site(self) -> str:
        sites = sorted({s for key, _ in self.along for s in self.sites[key]}, key=_flow_order)
        rows = [[self.samples.get((*row, site), []) for site in sites] for row in self.along]
        units = [self._shared_unit(row) for row in rows]
        names = [
            words("Compound", [self._name(key) for key, _ in self.along]),
            words("Event", [day for _, day in self.along]),
            words("Unit", [pretty(unit) for unit in units]),
        ]
        columns: list[Column] = []
        for index, site in enumerate(sites):
            cells = [self._shown(row[index], unit) for row, unit in zip(rows, units, strict=True)]
            columns += figures(escape(location_name(site).capitalize()), cells)
        return grid(names, columns)

    def at_one_site(self) -> str:
        columns: list[Column] = []
        for key, (site, *others) in self.sites.items():
            if not others:
                days = [self.samples.get((key, day, site), []) for day in self.dates]
                unit = self._shared_unit(days)
                head = f"{self._name(key)}, {location_name(site)}" + f" ({pretty(unit)})" * bool(
                    unit
                )
                columns += figures(escape(head), [self._shown(day, unit) for day in days])
        return grid([words("Event", self.dates)], columns)

    def methods(self) -> str:
        analyses: dict[tuple[str, str], list[Sample]] = defaultdict(list)
        for (key, _, _), samples in self.samples.items():
            for sample in samples:
                analyses[key, sample.method].append(sample)
        alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
        order = list(self.sites)
        for (key, method), samples in sorted(analyses.items(), key=lambda a: order.index(a[0][0])):
            alike[
                method or "Not stated",
                _sites({sample.location for sample in samples}),
                _span(sample.mdl for sample in samples),
                _span(sample.reporting_limit for sample in samples),
            ].append(self._name(key))
        head = ("Compounds", "Method", "Sites", "Detection limit", "Reporting limit")
        rows = [
            [text("; ".join(names)), *(text(each, "n" * (n > 1)) for n, each in enumerate(facts))]
            for facts, names in alike.items()
        ]
        heads = [text(each, "n" * (n > 2)) for n, each in enumerate(head)]
        return Table([0, 85, 110, 75, 75], heads, list(rows)).html()

    def _counted(self, sample: Sample) -> Quantity | None:
        level = self.study.facility.non_detect_level
        return sample.value if sample.detected else getattr(sample, level)

    def _shared_unit(self, cells: Sequence[Sequence[Sample]]) -> str:
        units = {amount.unit for cell in cells for s in cell if (amount := self._counted(s))}
        return units.pop() if len(units) == 1 else ""

    def _shown(self, samples: Sequence[Sample], shared_unit: str) -> str:
        def result(sample: Sample) -> str:
            amount = self._counted(sample)
            if amount is None:
                return "missing" if sample.detected else "ND"
            figure = show(amount.number, 7) if shared_unit else amount.shown()
            qualifier = sample.qualifier.removeprefix("<")
            return f"{'' if sample.detected else '<'}{figure} {qualifier}".strip()

        return "; ".join(map(result, samples))


def _flow_order(location: str) -> tuple[int, int]:
    kind, _, zone = location.partition("-")
    return ("inlet", "recycle", "zone", "outlet", "vent").index(kind), int(zone or 0)


def _sites(locations: set[str]) -> str:
    ordered = sorted(locations, key=_flow_order)
    zones = [_flow_order(each)[1] for each in ordered if each.startswith("zone")]
    names = [location_name(each) for each in ordered]
    if len(zones) > 1 and zones[-1] - zones[0] == len(zones) - 1:
        start = names.index(f"zone {zones[0]}")
        names[start : start + len(zones)] = [f"zones {zones[0]} to {zones[-1]}"]
    return ", ".join(names)


def _span(limits: Iterable[Quantity | None]) -> str:
    given = sorted({limit for limit in limits if limit}, key=lambda limit: limit.to("mg/L"))
    ends = dict.fromkeys(limit.shown() for limit in given[:1] + given[-1:])
    return " to ".join(ends) or "Not stated"


def _qualifiers(samples: Iterable[Sample]) -> str:
    counts: dict[str, int] = defaultdict(int)
    for sample in samples:
        for code in _codes(sample):
            counts[code] += 1
    rows = [
        [text(code, "b"), text(_QUALIFIERS.get(code, _UNKNOWN)), text(count, "n")]
        for code, count in sorted(counts.items())
    ]
    head = [text("Code"), text("Meaning"), text("Results", "n")]
    return Table([50, 0, 50], head, list(rows)).html()


def _codes(sample: Sample) -> set[str]:
    """`JB` is J and B; a code with any other letter in it is left whole."""
    codes = set() if sample.detected else {"<"}
    for code in re.findall(r"[^ ,;/]+", sample.qualifier.upper()):
        apart = code not in _QUALIFIERS and len(code) == 2 and set(code) <= set("UJBDEHQ")
        codes |= set(code) if apart else {code}
    return codes
