from dataclasses import replace

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Line
from forms_engine.methods.mixing.dispersion_forms import flow, path_length, volume
from forms_engine.methods.mixing.step_forms import SPIRAL_FLOW_HELP

WAYS = {
    "dispersion": "Dispersion analysis, for submerged aeration",
    "tracer": "A tracer curve after a pulse",
    "design": "Design features, such as baffles or groups of aerators",
    "concentrations": "Concentrations measured along the unit",
}
_HYDRAULIC = "way == 'dispersion' or way == 'tracer'"

ZONES_WAY = Form(
    ("mz-zones",),
    "How the unit is divided",
    (
        Line("way", "Basis for the zones", kind="choice", choices=WAYS),
        Line(
            "spiral",
            "The aeration drives a spiral circulation",
            kind="yes-no",
            when="way == 'dispersion'",
            help=SPIRAL_FLOW_HELP,
        ),
        Line("tracer", "Tracer used, and how it was released", kind="text", when="way == 'tracer'"),
        Line(
            "tables",
            "Tables to read the curve by",
            kind="choice",
            choices={
                "variance": "Table 4: variance",
                "peak": "Tables 2, 5 and 6: variance and peak",
            },
            when="way == 'tracer'",
            help="Table 4 assumes an internal recycle ratio of 2 to 4. Tables 2, 5 and 6 give the ratio too.",
        ),
        Line(
            "mass",
            "Tracer released",
            "g",
            valid=POSITIVE,
            when="way == 'tracer'",
            needed="tables == 'peak'",
            help="Table 6 needs it. With Table 4 it only serves to check the recovery.",
        ),
        replace(volume("volume"), when=_HYDRAULIC),
        replace(flow("flow"), when=_HYDRAULIC),
        Line("has_recycle", "The unit has a recycle stream", kind="yes-no", when=_HYDRAULIC),
        Line("recycle", "Recycle flow", "m3/s", when=f"({_HYDRAULIC}) and has_recycle"),
        replace(path_length("length"), when="way == 'dispersion' or way == 'concentrations'"),
    ),
    basis="derived",
    source="Multiple zones document, section IV.C",
    purpose="EPA accepts any of four ways. The unit's size and flows come from its record and the chosen events where they can, and are otherwise entered here.",
)
