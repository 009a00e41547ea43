"""The four EPA documents, and how each of them names a form."""

import re

DOCUMENTS = {
    "mz": "Technical Support Document for the Evaluation of Aerobic Biological Treatment Units "
    "with Multiple Mixing Zones (July 1999)",
    "tm": "Technical Support Document for Evaluation of Thoroughly Mixed Biological Treatment "
    "Units (November 1998)",
    "e": "40 CFR part 63, Appendix E",
    "c": "40 CFR part 63, Appendix C",
    "d": "40 CFR part 63, Appendix D",
    "s": "40 CFR part 63, subpart S",
    "g": "40 CFR part 63, subpart G",
}
SHORT_TITLES = {
    "mz": "Multiple zones",
    "tm": "Thoroughly mixed",
    "e": "Appendix E",
    "c": "Appendix C",
    "d": "Appendix D",
    "s": "Subpart S",
    "g": "Subpart G",
    "": "General",
}
BASES = {
    "printed": "The lines follow EPA's printed form.",
    "derived": "Derived from EPA's text, in Fbio's own layout.",
    "unconfirmed": "A constant or the layout could not be checked against the printed rule.",
}
_SEEN_IN_APPENDIX_C = ("c-v-a", "c-vii", "c-viii")
_NUMBERED = re.compile(r"(?:mz|tm|e)-(\d+)|c-([ivx]+(?:-[ab])?)")


def document_of(form_id: str) -> str:
    prefix = form_id.partition("-")[0]
    return prefix if prefix in DOCUMENTS else ""


def printed_number(form_id: str) -> str:
    """`Form 7` for mz-7, `Form V-A` for c-v-a, and nothing for a form that EPA does not number."""
    match = _NUMBERED.fullmatch(form_id)
    return f"Form {(match[1] or match[2]).upper()}" if match else ""


def describe_basis(form_id: str, basis: str) -> str:
    matched = basis == "printed" and form_id.startswith("c-") and form_id not in _SEEN_IN_APPENDIX_C
    if matched:
        return (
            "Printed in EPA's other documents, and matched to this Appendix C form by title and "
            "role; Appendix C's own line numbers were not checked."
        )
    return BASES[basis]
