from dataclasses import dataclass

# The first sentence is what 40 CFR 70.5(d) requires of a responsible official.
CERTIFICATION = (
    "I certify that, based on information and belief formed after reasonable inquiry, the "
    "statements and information in this document are true, accurate, and complete. I am aware "
    "that there are significant penalties for knowingly submitting false information, including "
    "fines and imprisonment."
)


@dataclass(frozen=True, slots=True)
class Stamp:
    """What turns a draft into the document to be signed. The time is in the signature itself."""

    reference: str
    revision: int
    signer_name: str
    signer_title: str
    note: str = ""
    asking_address: str = ""  # of the page that says whether the file is genuine and current
