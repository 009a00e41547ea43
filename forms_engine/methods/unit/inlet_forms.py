"""The loads and flows of a unit that has several inlets."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Check, Line, Table
from forms_engine.core.study.inputs import MAX_INLETS
from forms_engine.methods.common_lines import zone_table

_SOURCE = "Multiple zones document, section IV.A"

INLET_LOADS = Form(
    ("mz-inlets",),
    "Load of the inlets together",
    (
        Line("flow", "Flow of all the inlets", "m3/s", "total(col.flow)"),
        Line("load", "Load of all the inlets", "g/s", "total(col.load)"),
        Line(
            "blend",
            "Flow-weighted concentration in the wastewater",
            "mg/L",
            "line.load / line.flow",
            result=True,
            interpretation="EPA allows several inlets, but its forms have lines for one. Fbio enters their total flow and flow-weighted concentration there, "
            "so fbio and subpart G's actual removal rest on the load of all the inlets together. Subpart S's limit is on the regulated condensates (63.446(e)), "
            "and 63.457(l) speaks only of what enters the system: Fbio takes Fb and r from the inlets that carry those condensates.",
        ),
    ),
    table=Table(
        (
            Line("flow", "Flow", "m3/s"),
            Line("C", "Concentration", "mg/L", needed="flow > 0"),
            Line("load", "Load", "g/s", "flow * C"),
            Line("share", "Share of the load", "%", "100 * load / line.load", when="line.load > 0"),
        ),
        row_name="Inlet",
        max_rows=MAX_INLETS,
    ),
    basis="derived",
    source=_SOURCE,
    purpose="Adds up what each inlet brings of a compound.",
    checks=(
        Check(
            "warning",
            "inlet-sampled-without-flow",
            "flow == 0 and present(C)",
            "This inlet has a result, but its flow is zero, so it adds no load. Enter the flow, or say that the inlet was shut.",
            line="flow",
            each_row=True,
        ),
    ),
)

ZONE_FLOWS = Form(
    ("mz-zone-flows",),
    "Flow through each zone",
    (
        Line("recycle", "Recycle flow, which enters zone 1", "m3/s", needed=False),
        Line("outflow", "Flow leaving the last zone", "m3/s", "last.through", result=True),
    ),
    table=zone_table(
        Line("entering", "Wastewater entering", "m3/s", needed="row == 1"),
        Line("wastewater", "Wastewater passing", "m3/s", "total(prev.wastewater, entering)"),
        Line("through", "With the recycle", "m3/s", "total(wastewater, recycle)"),
        after="recycle",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="A zone passes on what the inlets have brought to it and to the zones before it.",
)
