from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import COUNT, POSITIVE, Check, Line
from forms_engine.methods.common_lines import HENRY_VOLUME_UNIT, temperature
from forms_engine.methods.mass_transfer.defaults_form import DEFAULTS
from forms_engine.methods.mass_transfer.quiescent_form import LIKELY_DA, LIKELY_DW

# Table 1 of the form: the turbulent area of one aerator, in ft2.
TABLE_HORSEPOWER = (5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 75, 100)
_TABLE_AREA = (177, 201, 227, 284, 346, 415, 491, 661, 855, 1075, 1452, 2206)

AERATED = Form(
    ("mz-13", "tm-12", "e-6", "c-viii"),
    "Mass transfer coefficient for an aerated surface impoundment",
    (
        DEFAULTS["J"],
        Line("POWR", "Total power to the aerators", "hp", valid=POSITIVE),
        Line("N", "Number of aerators running", valid=COUNT),
        temperature("T", "Water temperature"),
        DEFAULTS["Ot"],
        DEFAULTS["MWL"],
        Line("A", "Total surface area", "ft2", valid=POSITIVE),
        Line(
            "table_area",
            "Turbulent area by Table 1",
            "ft2",
            f"N * interpolate(POWR / N, {TABLE_HORSEPOWER}, {_TABLE_AREA})",
            hidden=True,
        ),
        Line(
            "At",
            "Turbulent surface area",
            "ft2",
            valid=POSITIVE,
            default_formula="table_area if table_area <= A else A",
            default_note="From Table 1 of the form, at the power of one aerator.",
            help="Table 1 covers aerators of 5 to 100 hp. For others, enter the area.",
            interpretation="When the turbulent area is unknown, Fbio takes the number of aerators times Table 1's area at the power of one, "
            "linear between rows, and at most the whole surface. A zone whose aerators are all off is quiescent on that day.",
        ),
        Line(
            "area_per_agitator",
            "Area per agitator",
            "m2",
            "At * 0.3048 ** 2 / N",
            documents=("mz", "tm"),
        ),
        DEFAULTS["rhoL"],
        Line(
            "Dw", "Diffusivity of the compound in water", "cm2/s", valid=POSITIVE, likely=LIKELY_DW
        ),
        DEFAULTS["Do"],
        DEFAULTS["d"],
        Line(
            "d_ft", "Impeller diameter in feet", "ft", valid=POSITIVE, default_formula="d / 30.48"
        ),
        DEFAULTS["w"],
        DEFAULTS["rho_a"],
        DEFAULTS["gc"],
        Line("Da", "Diffusivity of the compound in air", "cm2/s", valid=POSITIVE, likely=LIKELY_DA),
        DEFAULTS["MWa"],
        DEFAULTS["R"],
        Line("H", "Henry's law constant", HENRY_VOLUME_UNIT, valid=POSITIVE),
        Line(
            "kL",
            "Liquid phase coefficient",
            "m/s",
            "8.22e-9 * J * POWR * 1.024 ** (T - 20) * Ot * 1e6 * MWL / (At * rhoL / 62.37) * (Dw / Do) ** 0.5",
            section="Liquid and gas phase",
        ),
        Line("mu_a", "Viscosity of air", "g/cm-s", "4.568e-7 * T + 1.7209e-4"),
        Line("Re", "Reynolds number", "", "d ** 2 * w * rho_a / mu_a"),
        Line("PI", "Power to the impeller", "ft-lbf/s", "0.85 * POWR * 550 / N"),
        Line(
            "p",
            "Power number",
            "",
            "PI * gc / (rhoL * d_ft ** 5 * w ** 3)",
            interpretation="Appendix E prints the impeller diameter in centimetres in the power number. The other copies print it in feet, which makes the number dimensionless; Fbio uses feet.",
        ),
        Line("ScG", "Schmidt number, gas side", "", "mu_a / (rho_a * Da)"),
        Line("Fr", "Froude number", "", "d_ft * w ** 2 / gc"),
        Line(
            "kG",
            "Gas phase coefficient",
            "m/s",
            "1.35e-7 * Re ** 1.42 * p ** 0.4 * ScG ** 0.5 * Fr ** -0.21 * Da * MWa / d",
        ),
        Line(
            "kG_quiescent",
            "Quiescent gas phase coefficient, if used instead",
            "m/s",
            valid=POSITIVE,
            needed=False,
            instead_of="the turbulent coefficient",
            documents=("mz", "tm"),
        ),
        Line("Keq", "Partition coefficient", "", "H / (R * (T + 273))", section="Overall"),
        Line(
            "Kt",
            "Overall turbulent coefficient",
            "m/s",
            "1 / (1 / kL + 1 / (Keq * either(kG_quiescent, kG)))",
        ),
        Line("Kq", "Overall quiescent coefficient", "m/s"),
        Line(
            "KL",
            "Overall mass transfer coefficient",
            "m/s",
            "(A - At) / A * Kq + At * Kt / A",
            result=True,
        ),
    ),
    purpose="How fast a compound leaves a surface that aerators agitate in part.",
    checks=(
        Check(
            "error",
            "turbulent-area",
            "At > A",
            "The turbulent area, {At} ft², cannot exceed the total area, {A} ft².",
            line="At",
            bars=("kL", "KL"),
        ),
        Check(
            "warning",
            "turbulent-area-capped",
            "At == A and table_area > A",
            "Table 1 gives a turbulent area of {table_area} ft², more than the whole surface, so {A} ft² is used. Check the area and the aerators.",
            line="At",
        ),
        Check(
            "warning",
            "impeller-diameters",
            "abs(d_ft * 30.48 - d) > 0.05 * d",
            "The two impeller diameters, {d} cm and {d_ft} ft, do not agree.",
            line="d_ft",
        ),
    ),
)
