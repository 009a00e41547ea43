"""Telling quality-control rows from field samples."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from measures.numbers import exact
from readers.cells.gaps import may_be_missing_code
from readers.cells.table import fold, quoted, words
from readers.cells.values import is_empty
from readers.parsed import QC, SKIP, Interview, SetAside, Unreadable, Waiting

FIELD = "field"
SAMPLE_KINDS = ((FIELD, "A field sample or field replicate"), (QC, "Quality control: set it aside"))
KEEP_OR_SKIP = (("keep", "Use the results"), (SKIP, "Leave the results out"))
_MEASURED_OR_MISSING = (("keep", "It was measured"), (SKIP, "It means no value"))
_LESS_OR_MEASURED = (("non-detect", "Less than: a non-detect"), ("keep", "It was measured"))

_QC_CODES = {
    **dict.fromkeys(("mb", "lb", "blk", "mblk", "ccb", "icb", "lrb"), "laboratory blank"),
    **dict.fromkeys(("tb", "fb", "eb", "rb"), "field or trip blank"),
    **dict.fromkeys(("ms", "msd"), "matrix spike"),
    **dict.fromkeys(("lcs", "lcsd", "lfb"), "laboratory control sample"),
    **dict.fromkeys(("ccv", "icv"), "calibration check"),
}
_QC_TYPES = {
    **_QC_CODES,
    **dict.fromkeys(("bs", "bd", "bsd"), "laboratory control sample"),
    **dict.fromkeys(("lr", "ld", "labd"), "laboratory duplicate"),
    **dict.fromkeys(("sd", "lfm", "lfmd", "mspk", "pds"), "matrix spike"),
    **dict.fromkeys(("srm", "crm", "qcs", "opr", "llcs"), "laboratory control sample"),
    **dict.fromkeys(("ab", "tripb", "fieldb"), "field or trip blank"),
    "qc": "quality-control sample",
}
_QC_WORDS = re.compile(
    r"\b(?:blank|spike[ds]?|surrogate|rinsate|calibration|reference (?:sample|material)"
    r"|lab(?:oratory)? (?:control|dup(?:licate)?|rep(?:licate)?|split)|(?:check|internal) standard)\b"
)
_FIELD_TYPES = re.compile(
    r"n|fs|sa|smp|samp|reg|trg|target|normal|regular|routine|field|grab|comp|(?:24h\w*)?composite"
    r"|(?:field|normal|client|grab|composite)?sample|sample(?:routine|composite|integrated)\w*"
    r"|fieldmsr\w*|water|wastewater|aqueous|smpl|sam|ps|cs|orig(?:inal)?|primary|investigative"
    r"|normalenvironmentalsample|ww|w|aq|wg|ws|gw|sw|liquid|influent|effluent"
)
_FIELD_DUPLICATES = re.compile(r"fd|fr|fieldd|\w*field(?:dup|rep)\w*")
_QC_RESULTS = {
    **dict.fromkeys(("sur", "surr", "surrogate", "s"), "surrogate"),
    **dict.fromkeys(("is", "istd", "internalstandard"), "internal standard"),
    **dict.fromkeys(("sc", "spike"), "spiked compound"),
    "tic": "tentatively identified compound",
}
_SURROGATE = re.compile(r"(?i)\bsurr|\((?:s|ss|is)\)|-d\d+\b|bromofluorobenzene|dibromofluorometh")
_LAB_DUPLICATE = re.compile(r"(?i)[\d ]du$|-dup\d$")
_YES = ("y", "yes", "true", "t", "1", "x", "d", "detect", "detected")
_NO = ("n", "no", "false", "f", "0", "nd", "u", "nondetect", "notdetected")


def yes_or_no(text: str) -> bool:
    if fold(text) not in (*_YES, *_NO):
        raise Unreadable(f"{quoted(text)} is neither yes nor no.")
    return fold(text) in _YES


def _set_aside(what: str) -> SetAside:
    return SetAside(f"Quality control: {what}.", is_qc=True)


def _refuse_qc_type(text: str) -> None:
    if what := _qc_in_type(text):
        raise _set_aside(what)


@lru_cache(maxsize=512)
def _qc_in_type(text: str) -> str | None:
    """Laboratories number their codes: MB1, LCS2."""
    match = _QC_WORDS.search(" ".join(words(text)))
    return _QC_TYPES.get(fold(text).rstrip("0123456789")) or (match[0] if match else None)


@lru_cache(maxsize=4096)
def _is_surrogate(analyte: str) -> bool:
    return bool(_SURROGATE.search(analyte))


@lru_cache(maxsize=512)
def _is_recovery(unit: str) -> bool:
    return "rec" in words(unit)


class Screen:
    """Raises SetAside for a row that must never be averaged in."""

    def __init__(self, interview: Interview) -> None:
        self.interview = interview
        self._names: dict[str, str | None] = {}

    def check_row(self, row: Mapping[str, str], other_types: Sequence[str] = ()) -> bool:
        """Returns whether the row's type makes it a field duplicate."""
        is_duplicate = False
        if "sample_type" in row or other_types:
            types = [t for t in (row.get("sample_type", ""), *other_types) if not is_empty(t)]
            for text in types:
                _refuse_qc_type(text)
            is_duplicate = bool(types) and self._check_type(types[0])
        for role in ("location", "sample", "lab_sample"):
            self.check_name(row.get(role, ""))
        if what := _QC_RESULTS.get(fold(row.get("result_type", ""))):
            raise _set_aside(what)
        is_surrogate = fold(row.get("surrogate", "")) in _YES or _is_surrogate(
            row.get("analyte", "")
        )
        if is_surrogate or _is_recovery(row.get("unit", "")):
            raise _set_aside("surrogate or recovery")
        if "lab_sample" in row and _LAB_DUPLICATE.search(row["lab_sample"]):
            raise _set_aside("laboratory duplicate")
        if fold(row.get("reportable", "")) in _NO:
            raise SetAside("The file marks it as not reportable or not valid.")
        if "excluded" in row and fold(row["excluded"]) in _YES:
            raise SetAside("The file marks it as doubtful, or as not to be used.")
        if fold(row.get("status", "")) in ("rejected", "void", "voided", "cancelled", "canceled"):
            raise SetAside(f"Its status is {row['status'].capitalize()}.")
        return is_duplicate

    def _check_type(self, text: str) -> bool:
        code = fold(text)
        if _FIELD_DUPLICATES.fullmatch(code.rstrip("0123456789")):
            return True
        if not _FIELD_TYPES.fullmatch(code.rstrip("0123456789")):
            question = f"What is a sample of type {quoted(text)}?"
            answer = self.interview.ask(f"sample-type:{code}", text, question, SAMPLE_KINDS)
            if answer is None:
                raise Waiting
            if answer == QC:
                raise _set_aside(f"type {quoted(text)}")
        return code.startswith(("dup", "rep"))

    def check_name(self, name: str) -> None:
        if name not in self._names:
            self._names[name] = self._qc_in_name(name)
        if what := self._names[name]:
            raise _set_aside(what)

    def _qc_in_name(self, name: str) -> str | None:
        parts = words(re.sub(r"(?i)\blb ?(?:/|per\b)", "", name))  # lb/day is no laboratory blank
        if match := _QC_WORDS.search(" ".join(parts)):
            return match[0]
        for code in _QC_CODES.keys() & parts:
            # MS may as well be a monitoring station, so the presumption can be overruled.
            text = f"What is a sample with {code.upper()} in its name, such as {quoted(name)}?"
            if (
                self.interview.ask(f"sample-name:{code}", code.upper(), text, SAMPLE_KINDS, QC)
                == QC
            ):
                return _QC_CODES[code]
        return None

    def is_missing(self, number: float, subject: str) -> bool:
        """Asks about a number such as 9999, which may be a reading or the code for none."""
        if not may_be_missing_code(number):
            return False
        shown = exact(number)
        text = (
            f"{quoted(subject)} has the number {shown}. Was it measured, or does it mean no value?"
        )
        answer = self.interview.ask(f"missing:{fold(shown)}", shown, text, _MEASURED_OR_MISSING)
        if answer is None:
            raise Waiting
        return answer == SKIP

    def means_less_than(self, qualifier: str, marks: Collection[str]) -> bool:
        """`marks` are those that the file's own key gives for a non-detect."""
        codes = re.split(r"[ ,;/]+", qualifier.upper())
        if any(code in marks for code in codes):
            return True
        if "K" not in codes:
            return False
        text = "In some databases the qualifier K means “less than”. What does it mean here?"
        answer = self.interview.ask("code-k", "K", text, _LESS_OR_MEASURED)
        if answer is None:
            raise Waiting
        return answer == "non-detect"

    def check_qualifier(self, qualifier: str) -> None:
        if qualifier and {"R", "UR"} & set(re.split(r"[ ,;/]+", qualifier.upper())):
            text = "The qualifier R often means that a result was rejected. Are such results used?"
            answer = self.interview.ask("qualifier:r", "R", text, KEEP_OR_SKIP)
            if answer is None:
                raise Waiting
            if answer == SKIP:
                raise SetAside("The qualifier R marks it as rejected.")
