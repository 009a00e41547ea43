from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import LIKELY_BIOMASS, POSITIVE, Line
from forms_engine.methods.common_lines import K1_UNIT

SINGLE_ZONE = Form(
    ("mz-3", "c-iii"),
    "Fraction biodegraded from K1 and KL",
    (
        Line(
            "1",
            "First-order biorate constant, K1",
            K1_UNIT,
            help="From a bench, batch or full-scale test. You may elect a K1 of zero.",
        ),
        Line("2", "Biomass, as dried mixed liquor solids", "g/L", likely=LIKELY_BIOMASS),
        Line("3", "Volume", "m3", valid=POSITIVE),
        Line("4", "Area of the liquid surface", "m2", valid=POSITIVE),
        Line("5", "KL", "m/s"),
        Line("6", "Flow of waste treated", "m3/s", valid=POSITIVE),
        Line("7", "Biorate", "m3/s", "L1 * L2 * L3 / 3600"),
        Line("8", "Air stripping", "m3/s", "L4 * L5"),
        Line("9", "Effluent discharge", "m3/s", "L6"),
        Line("10", "Total of the three loss mechanisms", "m3/s", "L7 + L8 + L9"),
        Line("11", "Fraction biodegraded, fbio", "", "L7 / L10", result=True),
        Line("12", "Fraction emitted to the air, fe", "", "L8 / L10"),
        Line("13", "Fraction remaining in the effluent", "", "L9 / L10"),
        Line("14", "Total of the fractions", "", "L11 + L12 + L13"),
    ),
    purpose="Where a compound goes in one zone, or in a thoroughly mixed unit.",
)
