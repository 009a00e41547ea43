"""The questions that decide where a compound's K1 comes from, and whether the rule allows it."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import LIKELY_WATER, LIQUID, Check, Line
from forms_engine.methods.common_lines import K1_UNIT
from forms_engine.methods.kinetics.batch.data_forms import REACTORS

ROUTES = {
    "304b": "Method 304B (bench reactor with a scrubber)",
    "304a": "Method 304A (vented bench reactor)",
    "batch": "Batch test",
    "with-without": "Full-scale data with and without biodegradation",
    "inlet-outlet": "Full-scale inlet and outlet",
    "covered": "Full-scale inlet, outlet and vent of a covered unit",
    "table-37": "The default of subpart G, Table 37",
    "zero": "Elected to be zero",
}
BENCH_ROUTES = ("304b", "304a", "batch")
_ON_THE_BENCH = " or ".join(f"route == '{route}'" for route in BENCH_ROUTES)

COLLECTION_SYSTEM = Form(
    ("c-collection",),
    "Collection system",
    (
        Line(
            "suppressed",
            "The collection system and waste management units met the rule's suppression requirements at the time of the test",
            kind="yes-no",
            help="If not, only Method 304A, Method 304B or a batch test may be used.",
        ),
        Line(
            "changes",
            "How the test's feed represented the influent as it will be once the system is enclosed",
            kind="text",
            when="not suppressed",
        ),
    ),
    basis="derived",
    source="Appendix C, section III",
    purpose="fbio must be that of the system as it would exist under the rule.",
)

K1_SOURCE = Form(
    ("c-k1-source",),
    "Source of K1",
    (
        Line(
            "usual",
            "The procedure's default source",
            kind="choice",
            choices=ROUTES,
            needed=False,
            hidden=True,
        ),
        Line(
            "route",
            "K1 comes from",
            kind="choice",
            choices=ROUTES,
            default_formula="usual",
            default_note="The procedure's default source. Each compound may take another.",
        ),
        Line(
            "reacts",
            "The compound tends to react or hydrolyze in the scrubber",
            kind="yes-no",
            when="route == '304b'",
        ),
        Line(
            "vent_measured",
            "The concentration in the bench reactor's vent was measured",
            kind="yes-no",
            default=False,
            when="route == '304a'",
            help="If not, the vent's loss is estimated from Henry's law. Without a Henry's law value, use Method 304B.",
        ),
        Line(
            "kl_from",
            "KL comes from",
            kind="choice",
            choices={
                "bench": "The bench reactor's equivalent KL",
                "unit": "The full-scale unit's specifications",
            },
            default_formula="'bench'",
            when="route == '304a'",
            interpretation="With Method 304A, Appendix C carries the bench reactor's equivalent KL to the full-scale unit, and that is the default. "
            "An open, aerated unit may strip far more, so you may take its own KL instead.",
        ),
        Line(
            "reactor", "Type of reactor", kind="choice", choices=REACTORS, when="route == 'batch'"
        ),
        Line(
            "keq_from",
            "Keq comes from",
            kind="choice",
            choices={
                "stripping": "Stripping test and Henry's law",
                "both": "Stripping test and Form X",
                "samples": "Form X alone",
            },
            default_formula="'stripping'",
            when="reactor == 'aerated'",
            help="Form X compares headspace and liquid samples. Use it when the stripping test does not match Henry's law.",
        ),
        Line(
            "each_zone",
            "Each zone's biomass was tested separately",
            kind="yes-no",
            default=False,
            when=_ON_THE_BENCH,
        ),
        Line(
            "bench_temperature",
            "Temperature of the bench test",
            "°C",
            valid=LIQUID,
            likely=LIKELY_WATER,
            when=_ON_THE_BENCH,
        ),
        Line(
            "unit_temperature",
            "Lowest temperature of the unit in the events",
            "°C",
            valid=LIQUID,
            needed=False,
            when=_ON_THE_BENCH,
            interpretation="Appendix C wants bench tests run at the unit's conditions, and does not adjust K1 for temperature. Fbio warns when the test was more than 3 °C warmer than the unit.",
        ),
        Line("table_37", "K1 in Table 37", K1_UNIT, when="route == 'table-37'"),
        Line(
            "K1",
            "K1",
            K1_UNIT,
            "table_37 if route == 'table-37' else 0",
            when="route == 'table-37' or route == 'zero'",
        ),
    ),
    basis="derived",
    source="Appendix C, section III, and 40 CFR 63.145(h)",
    purpose="Chooses how this compound's first-order biorate constant is found. The forms that it needs then follow.",
    checks=(
        Check(
            "stop",
            "reacts-in-scrubber",
            "reacts",
            "Method 304B may not be used for a compound that reacts or hydrolyzes in its scrubber. Use Method 304A.",
            line="reacts",
            bars=("K1",),
        ),
        Check(
            "warning",
            "bench-warmer",
            "bench_temperature > unit_temperature + 3",
            "The bench test ran at {bench_temperature} °C, and the unit at as little as {unit_temperature} °C, where biodegradation is slower. Say why the test represents the unit.",
            line="bench_temperature",
        ),
    ),
)
