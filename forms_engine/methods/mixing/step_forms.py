"""The four steps of the thoroughly mixed determination, with EPA's Tables 1 and 2 as checklists."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import LIKELY_BIOMASS, POSITIVE, Check, Line

_SECTION = "Thoroughly mixed document, section IV.A"


def _ask(key: str, label: str, section: str = "", when: str = "", help: str = "") -> Line:
    return Line(key, label, kind="yes-no", section=section, when=when, help=help)


def _conclude(key: str, label: str, formula: str, when: str = "", result: bool = False) -> Line:
    return Line(key, label, "", formula, kind="yes-no", when=when, result=result)


ENHANCED_CRITERIA = Form(
    ("tm-step-1",),
    "Step 1: enhanced unit criteria",
    (
        _ask("aerated", "The unit is aerated, by submerged air or mechanical agitation"),
        _ask("recycle", "The unit has a recycle stream"),
        _ask(
            "clarifier",
            "A clarifier follows the unit, and the recycle returns its biomass",
            when="aerated and recycle",
        ),
        Line(
            "biomass",
            "Lowest biomass (MLVSS) in the unit",
            "g/L",
            when="aerated and recycle and clarifier",
            likely=LIKELY_BIOMASS,
            against="least_biomass",
            interpretation="40 CFR 63.111 asks for biomass “greater than” 1 kg/m³, and the guidance for “not less than”. Exactly 1 passes, with a warning.",
        ),
        Line(
            "least_biomass",
            "Least biomass of an enhanced unit (1 kg/m³)",
            "g/L",
            "1",
            when="aerated and recycle and clarifier",
        ),
        _conclude(
            "met",
            "The unit meets these criteria",
            "aerated and recycle and clarifier and biomass >= least_biomass",
            result=True,
        ),
    ),
    basis="derived",
    source=f"{_SECTION}; 40 CFR 63.111",
    purpose="An enhanced unit meets these criteria and is thoroughly mixed. A unit that misses them may still be thoroughly mixed.",
    checks=(
        Check(
            "warning",
            "biomass-exactly-1",
            "biomass == 1",
            "The biomass is exactly 1 kg/m³. That meets the guidance, but the rule asks for more than 1.",
            line="biomass",
        ),
    ),
)

_SIGNS = (
    _ask("biomass_separation", "Biomass is separated within the aeration unit"),
    _ask(
        "slow_dispersion",
        "Entering wastewater and recycled biomass are slow to disperse",
        "Mixing",
        help="Solids are seen to settle, or a plume differs in color or solids.",
    ),
    _ask("baffles", "The tank has baffles or partitions, or aeration units run in series"),
    _ask("no_mixing", "The water passes from inlet to outlet unmixed"),
    _ask("rolling_or_tapered", "The aeration is rolling or tapered", "Aeration equipment"),
    _ask("dead_zones", "The aerators leave stagnant or dead zones"),
    _ask("far_apart", "The aerators are so far apart that solids settle"),
    _ask(
        "exposed_inlet",
        "A surface aerator exposes the entering wastewater to the air before it has mixed",
        "Inlet",
    ),
    _ask("stagnant_inlet", "The wastewater enters at a stagnant zone"),
    _ask("surface_inlet", "The inlet is above, at or near the surface"),
    _ask("short_circuit", "The flow short-circuits from inlet to outlet", "Effluent outlet"),
)
SIGNS_OF_POOR_MIXING = ("long_and_narrow", *(line.key for line in _SIGNS))

_SHAPE = Line(
    "shape",
    "Shape of the unit",
    kind="choice",
    choices={"rectangular": "Rectangular", "circular": "Circular", "other": "Another shape"},
    section="Reactor shape",
)

TABLE_1 = Form(
    ("tm-step-2",),
    "Step 2: Table 1 checklist",
    (
        _SHAPE,
        Line("length", "Length", "m", valid=POSITIVE, when="shape != 'circular'"),
        Line("width", "Width", "m", valid=POSITIVE, when="shape != 'circular'"),
        Line(
            "proportion",
            "Longer side over shorter side",
            "",
            "max(length, width) / min(length, width)",
            when="shape != 'circular'",
            against="long_proportion",
        ),
        Line("long_proportion", "Proportion above which a unit is long", "", "4", hidden=True),
        _ask(
            "end_to_end",
            "The inlet is at one end of the long side, and the outlet at the other",
            when="proportion > long_proportion",
        ),
        _conclude(
            "long_and_narrow",
            "The flow runs along a unit more than four times as long as wide",
            "shape != 'circular' and proportion > long_proportion and end_to_end",
        ),
        *_SIGNS,
        Line(
            "signs",
            "Number of these characteristics that the unit has",
            "",
            " + ".join(f"(1 if {key} else 0)" for key in SIGNS_OF_POOR_MIXING),
            section="Outcome",
            result=True,
        ),
    ),
    basis="derived",
    source=f"{_SECTION} and Table 1",
    purpose="Signs that a unit may not be thoroughly mixed. With none of them it goes on to step 3. With any, EPA suggests zones, though step 4 stays open.",
    checks=(
        Check(
            "note",
            "zones-suggested",
            "signs > 0",
            "The unit has {signs} of the characteristics of Table 1, so step 3 is passed over. EPA suggests dividing such a unit into zones, but you may still test its mixing in step 4.",
            line="signs",
        ),
    ),
)

_DIFFUSED, _JET = "eligible and system == 'diffused'", "eligible and system == 'jet'"

TABLE_2 = Form(
    ("tm-step-3",),
    "Step 3: Table 2 checklist",
    (
        Line(
            "system",
            "Aeration system",
            kind="choice",
            choices={
                "diffused": "Fine bubble porous diffusers",
                "jet": "Jet aeration",
                "other": "Another kind",
            },
            help="Porous diffusers are plates, domes, discs or tubes. Coarse bubble diffusers and surface aerators are of another kind.",
        ),
        _SHAPE,
        Line(
            "proportion",
            "Longer side over shorter side",
            valid=POSITIVE,
            when="shape == 'rectangular'",
            against="most_proportion",
        ),
        Line("most_proportion", "Greatest proportion of Table 2", "", "3", hidden=True),
        _conclude(
            "shape_met",
            "The tank is circular, or rectangular and at most 3:1",
            "shape == 'circular' or (shape == 'rectangular' and proportion <= most_proportion)",
        ),
        Line(
            "depth",
            "Depth of the unit, at its shallowest zone",
            "ft",
            valid=POSITIVE,
            when="system != 'other'",
            against="least_depth",
            section="Depth",
        ),
        Line(
            "least_depth",
            "Least depth for this system",
            "ft",
            "15 if system == 'diffused' else 25",
            when="system != 'other'",
        ),
        Line(
            "eligible",
            "System, shape and depth all meet Table 2",
            "",
            "system != 'other' and shape_met and depth >= least_depth",
            kind="yes-no",
            help="The rest of the table is asked only if they do.",
        ),
        _ask(
            "unplugged",
            "The diffusers are well operated and not plugged",
            "Aerator type and location",
            _DIFFUSED,
        ),
        _ask(
            "full_floor",
            "They cover the whole floor, as an even spread of bubbles shows",
            when=_DIFFUSED,
        ),
        _ask(
            "jets_as_specified",
            "The jets meet the manufacturer's criteria, and all flow and any added mixing stay below the surface",
            when=_JET,
        ),
        _ask("jets_at_bottom", "Pumping and air diffusion take place at the bottom", when=_JET),
        _ask("baffles", "The unit has baffles or partitions", "Mixing", "eligible"),
        Line("air", "Submerged air rate", "m3/s", when=_DIFFUSED),
        Line("volume", "Volume of the unit", "m3", valid=POSITIVE, when=_DIFFUSED),
        Line(
            "air_per_volume",
            "Air rate per volume",
            "scfm/1000 ft3",
            "60 * 1000 * air / volume",
            against="least_air",
        ),
        Line("least_air", "Air rate to exceed", "scfm/1000 ft3", "10", when=_DIFFUSED),
        Line("pumping", "Pumping rate of the jets", "m3/s", when=_JET, against="least_pumping"),
        Line("inflow", "Wastewater and recycle flow", "m3/s", valid=POSITIVE, when=_JET),
        Line("least_pumping", "Pumping rate to exceed", "m3/s", "5 * inflow"),
        _ask(
            "inlet_mixes",
            "There are several inlets, or the inlet is near a point of strong mixing",
            "Inlet and outlet",
            "eligible",
        ),
        _ask("inlet_submerged", "The inlet is submerged", when="eligible"),
        _ask("short_circuit", "The flow short-circuits from inlet to outlet", when="eligible"),
        Line(
            "aeration_met",
            "The aeration meets Table 2",
            "",
            "(unplugged and full_floor and air_per_volume > least_air) if system == 'diffused' else (jets_as_specified and jets_at_bottom and pumping > least_pumping)",
            kind="yes-no",
            when="eligible",
            section="Outcome",
        ),
        _conclude(
            "met",
            "The unit meets Table 2, and so is thoroughly mixed",
            "eligible and aeration_met and not baffles and inlet_mixes and inlet_submerged and not short_circuit",
            result=True,
        ),
    ),
    basis="derived",
    source=f"{_SECTION} and Table 2",
    purpose="The design of a unit that is clearly thoroughly mixed. One that meets it needs no further evaluation. One that does not may still be thoroughly mixed, and goes on to step 4.",
)

ROUTES = {
    "dispersion": "Design: dispersion number, for submerged aeration",
    "pumping": "Design: pumping rate, for surface aerators or jets",
    "tracer-pulse": "Tracer test: the curve after a pulse",
    "tracer-step": "Tracer test: the curve after a step change",
    "tracer-report": "Tracer test: times read from a report's graph",
    "indicator": "Indicator parameter: samples of inlet, unit and exit",
    "none": "None: treat the unit as not thoroughly mixed",
}

SPIRAL_FLOW_HELP = "If so, the eddy diffusivity is worked out by Fujie's method. If not, EPA's default of 0.068 m²/s applies."

ROUTE = Form(
    ("tm-step-4",),
    "Step 4: choice of route",
    (
        Line("route", "Route", kind="choice", choices=ROUTES),
        _ask(
            "spiral",
            "The aeration drives a spiral circulation",
            when="route == 'dispersion'",
            help=SPIRAL_FLOW_HELP,
        ),
        Line(
            "test_description",
            "Short description of the tracer test",
            kind="text",
            when="route == 'tracer-pulse' or route == 'tracer-step' or route == 'tracer-report'",
        ),
        Line(
            "graph",
            "The graph of tracer concentration against time",
            kind="file",
            when="route == 'tracer-report'",
        ),
        _ask(
            "separate_feeds",
            "Different feeds enter by separate inlets",
            when="route == 'indicator'",
            help="One feed that is split among several inlets does not count.",
        ),
        Line(
            "sampling_distance",
            "Distance from the inlet at which the unit was sampled",
            "m",
            when="route == 'indicator'",
            help="Form 6 gives the limit, so you can look it up before you sample.",
        ),
    ),
    basis="derived",
    source=_SECTION,
    purpose="Design, tracer and indicator are equally acceptable to EPA. Choose the one that you have data for.",
)
