"""Values that the KL forms need and EPA does not print. They are customary, and can be changed."""

from dataclasses import replace

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Line, Range
from forms_engine.methods.mass_transfer.henry_form import ADJUSTMENT
from measures.numbers import show

_NOTE = "A customary value, which the forms do not print."


def _default(key: str, label: str, unit: str, default: float) -> Line:
    # Impellers differ widely; any other of these that is far off was typed in the wrong unit.
    near = Range(f"near {show(default)}", default / 5, default * 5)
    likely = None if key in ("d", "w") else near
    return Line(
        key, label, unit, default=default, default_note=_NOTE, valid=POSITIVE, likely=likely
    )


DEFAULTS = {
    line.key: line
    for line in (
        _default("Dether", "Diffusivity of ether in water", "cm2/s", 8.5e-6),
        _default("Do", "Diffusivity of oxygen in water", "cm2/s", 2.4e-5),
        _default("mu_G", "Viscosity of air", "g/cm-s", 1.81e-4),
        _default("rho_a", "Density of air", "g/cm3", 1.2e-3),
        _default("MWa", "Molecular weight of air", "g/mol", 29),
        _default("mu_L", "Viscosity of water", "g/cm-s", 8.93e-3),
        _default("rho_L", "Density of the liquid", "g/cm3", 1),
        _default("rhoL", "Density of the liquid", "lb/ft3", 62.37),
        _default("MWL", "Molecular weight of the liquid", "g/mol", 18),
        _default("R", "Universal gas constant", "atm-m3/mol-K", 8.21e-5),
        _default("gc", "Gravitation constant", "lb-ft/lbf-s2", 32.17),
        _default("J", "Oxygen transfer rating of the aerators", "lb O2/hp-hr", 3),
        _default("Ot", "Oxygen transfer correction factor", "", 0.83),
        _default("d", "Impeller diameter", "cm", 61),
        _default("w", "Rotational speed of the impeller", "rad/s", 126),
    )
}


def default_as(key: str, symbol: str) -> Line:
    """A default on a numbered line."""
    return replace(DEFAULTS[symbol], key=key, symbol=symbol)


MASS_TRANSFER_SETTINGS = Form(
    ("kl-settings",),
    "Mass transfer settings",
    (
        Line(
            "source",
            "Where KL comes from",
            kind="choice",
            default_formula="'forms'",
            choices={
                "forms": "EPA's forms",
                "model": "Another model, such as WATER9, TOXCHEM or BASTE",
            },
        ),
        Line("model_name", "Name of the model", kind="text", when="source == 'model'"),
        Line("model_version", "Version of the model", kind="text", when="source == 'model'"),
        Line(
            "model_listing",
            "The model's input and output listing",
            kind="file",
            when="source == 'model'",
        ),
        Line(
            "model_includes_air",
            "The model's KL includes the submerged air or vent",
            kind="yes-no",
            when="source == 'model'",
        ),
        ADJUSTMENT,
        *(
            replace(line, when="source == 'forms'", section="" if index else "Customary values")
            for index, line in enumerate(DEFAULTS.values())
        ),
    ),
    basis="derived",
    purpose="Choices and customary values that hold for every zone and day. A zone's own aerator data take their place.",
    source="The KL forms of all four documents",
)
