"""What each procedure asks of a unit and its data, in the order in which the guide prefers them."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Condition:
    """Fails when the question has another answer than these. A question that was not asked passes."""

    question: str
    answers: tuple[str, ...]
    otherwise: str
    is_rule: bool = False  # EPA forbids it, as against its not suiting the data


@dataclass(frozen=True, slots=True)
class Use:
    fits: str
    conditions: tuple[Condition, ...]
    leads: bool = True  # it may be the one to start with


def _rates(kind: str, needs: str) -> Condition:
    return Condition("rates", (kind,), f"It needs {needs}.")


_ENCLOSED = Condition(
    "suppressed",
    ("yes",),
    "Until the collection system meets the suppression requirements, Appendix C allows only Method 304A, Method 304B or a batch test.",
    is_rule=True,
)
_MIXED = Condition(
    "mixed", ("yes", "unknown"), "Appendix C allows it only for a thoroughly mixed unit.", True
)
_IN_ZONES = Condition(
    "mixed",
    ("no", "unknown"),
    "It is for a unit of several zones, and this one is thoroughly mixed.",
)
_KRAFT = Condition("rule", ("s",), "Appendix E is for kraft pulp mills under subpart S.", True)
_CHEMICAL = Condition("rule", ("g",), "It belongs to subpart G.", True)
_ZONE_SAMPLES = Condition(
    "samples", ("zones",), "It needs samples from the inlet, the outlet and each zone."
)
_END_SAMPLES = Condition("samples", ("zones", "ends"), "It needs inlet and outlet samples.")
_BY_ZONE_SAMPLES = (_ENCLOSED, _IN_ZONES, _ZONE_SAMPLES)
_BY_BIORATES = (_IN_ZONES, _rates("biorates", "a biorate measured for each zone"), _ZONE_SAMPLES)
_ANY_K1 = Condition("rates", ("bench", "batch"), "It needs K1 from a bench reactor or batch tests.")

USES = {
    "e-unsafe-day": Use(
        "The zones could not be sampled, and the unit's characterization estimates them from inlet and outlet.",
        (
            _KRAFT,
            _IN_ZONES,
            Condition(
                "samples",
                ("ends",),
                "It is for a day with inlet and outlet samples, on which the zones were unsafe to sample.",
            ),
            Condition("unsafe", ("yes",), "It is only for days that are unsafe to sample.", True),
        ),
    ),
    "zone-concentrations": Use(
        "You have samples from each zone, so a mass balance gives fbio with no rate test.",
        _BY_ZONE_SAMPLES,
    ),
    "c-procedure-5": Use(
        "You have samples from each zone. This is the mass balance over the zones, on Appendix C's own forms.",
        _BY_ZONE_SAMPLES,
    ),
    "e-initial-test": Use(
        "Fully sampled days give fbio and also characterize the unit, which you need before an unsafe day.",
        (_KRAFT, _IN_ZONES, _ZONE_SAMPLES),
    ),
    "c-procedure-3": Use(
        "The unit is thoroughly mixed, so its inlet and outlet samples give K1 and fbio with no rate test.",
        (_MIXED, _ENCLOSED, _END_SAMPLES),
    ),
    "measured-biorates": Use(
        "You have a biorate for each zone, to set against its stripping.",
        _BY_BIORATES,
    ),
    "c-procedure-1": Use(
        "Your bench reactor gives K1, and from it fbio, zone by zone if there are several.",
        (_rates("bench", "a Method 304A or 304B bench reactor test"),),
    ),
    "c-procedure-4": Use(
        "Your batch tests give K1, and from it fbio, zone by zone if there are several.",
        (_rates("batch", "aerated or sealed batch tests"),),
    ),
    "c-procedure-2": Use(
        "The unit's performance without biomass gives KL, and with biomass K1.",
        (
            _ENCLOSED,
            _rates("unseeded", "the unit's performance both before and after biomass was added"),
        ),
    ),
    "c-table-37": Use(
        "An enhanced unit may take Table 37's K1 for list 1 compounds, with no test. List 2 compounds still need one.",
        (_CHEMICAL,),
    ),
    "zone-k1": Use(
        "Your K1 gives fbio zone by zone, on the forms of the multiple zones document.",
        (_IN_ZONES, _ANY_K1),
    ),
    "first-zone": Use(
        "A shortcut: if the first zone does no better than the others, it can stand for them all.",
        (_IN_ZONES, _ANY_K1),
    ),
    "three-zones": Use(
        "Your biorates predict the concentrations in three equal, backmixed zones.",
        _BY_BIORATES,
    ),
    "zone-model": Use(
        "Fits Monod constants and the recycle ratio to your zone samples, to predict fbio at another flow or load.",
        _BY_ZONE_SAMPLES,
    ),
    "first-section": Use(
        "A shortcut: if the first zones of a large basin degrade enough, the rest need no samples.",
        _BY_ZONE_SAMPLES,
        leads=False,
    ),
    "worst-case": Use(
        "For abnormal operation only: where a zone is not uniform, the worst that was measured in it stands for all of it.",
        (_IN_ZONES,),
        leads=False,
    ),
    "g-exemption": Use(
        "Look at this first: an enhanced unit needs no test if 99 % of its Table 36 compounds are on list 1.",
        (_CHEMICAL,),
        leads=False,
    ),
    "d-recovery": Use(
        "It gives no fbio. Use it where a laboratory method must be validated for your wastewater.",
        (),
        leads=False,
    ),
}

MIXING_ROUTES = {
    "tracer": "If the checklists do not settle it, your tracer test can.",
    "samples": "If the checklists do not settle it, your samples may serve for the indicator test.",
    "design": "If the checklists do not settle it, the dispersion number or the aerators' pumping rate can.",
}
ZONE_WAYS = {
    "tracer": "Your tracer curve gives their number.",
    "samples": "Your samples show where the concentration is uniform.",
    "design": "Its baffles and aerators, or a dispersion analysis, give their number.",
}
