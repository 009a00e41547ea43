"""Recognizing compounds and sampling locations. A near match is no match: it gets a question."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from measures.compounds import Compound, listed_compounds
from readers.cells.figures import FIGURES, Figure, figure_name
from readers.cells.table import fold, words
from readers.parsed import Choices

MAX_ZONES = 10

_SYNONYMS = {
    "67-56-1": "MeOH; methyl alcohol; CH3OH; wood alcohol",
    "78-93-3": "MEK; butanone; butan-2-one; ethyl methyl ketone",
    "75-07-0": "ethanal; acetic aldehyde",
    "123-38-6": "propanal; propyl aldehyde",
    "108-10-1": "MIBK; 4-methyl-2-pentanone",
    "1634-04-4": "MTBE; methyl t-butyl ether; tert-butyl methyl ether",
    "75-09-2": "DCM",
    "67-66-3": "trichloromethane",
    "75-25-2": "tribromomethane",
    "56-23-5": "tetrachloromethane",
    "79-01-6": "TCE; trichloroethene",
    "127-18-4": "PCE; tetrachloroethene",
    "75-01-4": "chloroethene",
    "75-35-4": "1,1-dichloroethene; 1,1-DCE",
    "107-06-2": "EDC; 1,2-DCA",
    "106-93-4": "EDB; 1,2-dibromoethane",
    "106-46-7": "1,4-dichlorobenzene",
    "98-82-8": "isopropylbenzene",
    "110-54-3": "n-hexane",
    "540-84-1": "isooctane",
    "107-05-1": "3-chloropropene",
    "107-02-8": "2-propenal",
    "92-52-4": "1,1'-biphenyl",
    "95-48-7": "2-methylphenol",
    "95-47-6": "1,2-dimethylbenzene",
    "108-38-3": "1,3-dimethylbenzene",
    "106-42-3": "1,4-dimethylbenzene",
    "108-88-3": "methylbenzene",
    "87-68-3": "hexachloro-1,3-butadiene",
    "110-71-4": "1,2-dimethoxyethane",
    "111-96-6": "diglyme",
}
# Table I prints this beside ethylene dibromide, but it is another compound (74-95-3).
_MISPRINTS = ("dibromomethane",)
_LOCANT = re.compile(r"(\w+) \(([\dNomp,]+-)\)")
_BRACKETED = re.compile(r"(.+?) ?[(\[](.+)[)\]]")

_PLACES = {
    "inlet": "inlet influent inf infl in feed",
    "outlet": "outlet effluent eff effl out exit",
    "recycle": "recycle ras returnsludge returnactivatedsludge recyclestream",
}
_PLACE_NAMES = {name: place for place, names in _PLACES.items() for name in names.split()}
_ZONE = re.compile(r"(?:zone|zn|z)(?:no)?0?(\d\d?)")
_INLET = re.compile(r"(?:inlet|influent|inf)(?:no)?0?(\d)")
_VENT = re.compile(r"vent(?:zone)?(\d\d?)|zone(\d\d?)vent")
_DATE_IN_NAME = re.compile(r"[-_ ]+(?:\d{6}|\d{8}|\d{1,4}[-/]\d\d?[-/]\d{2,4})(?=$|[-_ ])")
_DUPLICATE = re.compile(
    r"[-_ (]+(?:(?:field )?dup(?:licate)?|fd|rep(?:licate)?)\.?[-_ #]*(\d?)\)?$", re.IGNORECASE
)


def cas_number(text: str) -> str | None:
    """The number in its usual form, if its check digit is right."""
    match = re.fullmatch(r"0*(\d{2,7})[-‐–]?(\d\d)[-‐–]?(\d)", text, re.ASCII)
    if not match:
        return None
    weighted = sum(n * int(digit) for n, digit in enumerate((match[1] + match[2])[::-1], 1))
    return "-".join(match.groups()) if weighted % 10 == int(match[3]) else None


def _spellings(compound: Compound) -> Iterable[str]:
    name = _LOCANT.sub(r"\2\1", compound.name)
    yield from (compound.name, name)
    if both := _BRACKETED.fullmatch(name):
        yield from both.groups()
    yield from filter(None, _SYNONYMS.get(compound.key, "").split("; "))


def split_duplicate(name: str) -> tuple[str, bool]:
    """`Inlet DUP` is a field duplicate taken at `Inlet`."""
    match = _DUPLICATE.search(name)
    return (name[: match.start()], match[1] != "1") if match and match.start() else (name, False)


def without_date(name: str) -> str:
    """INF-060225 and INF-060325 are one place, to be asked about once."""
    return _DATE_IN_NAME.sub("", name)


def location_label(location: str) -> str:
    kind, _, number = location.partition("-")
    return f"Zone {number} vent" if kind == "vent" else f"{kind.title()} {number}".strip()


@dataclass
class Vocabulary:
    """The names in use at one treatment unit."""

    own_compounds: Sequence[Compound] = ()
    zone_names: Sequence[str] = ("",) * MAX_ZONES
    locations: Sequence[str] = field(
        default_factory=lambda: [
            *_PLACES,
            *(f"{kind}-{n}" for kind in ("zone", "vent") for n in range(1, MAX_ZONES + 1)),
        ]
    )

    non_detect_level: str = "mdl"
    inlet_names: Sequence[str] = ()  # of the inlets from number 2 on
    figures: Mapping[str, Figure] = field(default_factory=lambda: FIGURES)

    @cached_property
    def _figure_names(self) -> dict[str, str]:
        return {
            name: key
            for key, figure in self.figures.items()
            for name in (figure_name(figure.label), *figure.names.split())
        }

    def figure(self, name: str) -> str | None:
        return self._figure_names.get(figure_name(name))

    @cached_property
    def compounds(self) -> dict[str, Compound]:
        return listed_compounds() | {compound.key: compound for compound in self.own_compounds}

    @cached_property
    def _by_name(self) -> dict[str, str]:
        names = {fold(name): key for key, c in self.compounds.items() for name in _spellings(c)}
        # A facility's own name for its compound outranks a part of any other name.
        names |= {fold(compound.name): compound.key for compound in self.own_compounds}
        own = {fold(compound.name) for compound in self.own_compounds}
        return {name: key for name, key in names.items() if name not in _MISPRINTS or name in own}

    @cached_property
    def _by_cas(self) -> dict[str, str]:
        return {c.cas: key for key, c in self.compounds.items() if c.cas}

    def compound_by_cas(self, text: str) -> str | None:
        return self._by_cas.get(cas_number(text) or text)

    def compound_by_name(self, name: str) -> str | None:
        name = re.sub(r"(?i)(?:, total| \(total\))$", "", name)
        if key := self._by_name.get(fold(name)) or self.compound_by_cas(name):
            return key
        if both := _BRACKETED.fullmatch(name):
            outer, inner = map(self.compound_by_name, both.groups())
            return outer if outer == inner else None
        return None

    def location(self, name: str) -> str | None:
        """The location that a name plainly means, whether or not this unit has it."""
        folded = fold(name)
        named = [n for n, zone in enumerate(self.zone_names, 1) if zone and fold(zone) == folded]
        plain = "".join(word for word in words(name) if word not in ("basin", "sample"))
        if self.inlet_names and (inlet := self._inlet(folded, plain)):
            return inlet
        if match := _ZONE.fullmatch(plain):
            # A zone that is called Zone 2 but has been moved to third place needs a question.
            return f"zone-{int(match[1])}" if named in ([], [int(match[1])]) else None
        if len(named) == 1 and plain not in _PLACE_NAMES:
            return f"zone-{named[0]}"
        if match := _VENT.fullmatch(plain):
            return f"vent-{int(match[1] or match[2])}"
        return _PLACE_NAMES.get(plain)

    def _inlet(self, folded: str, plain: str) -> str | None:
        if match := _INLET.fullmatch(plain):
            return "inlet" if match[1] == "1" else f"inlet-{match[1]}"
        named = [n for n, name in enumerate(self.inlet_names, 2) if name and fold(name) == folded]
        is_taken = (
            plain in _PLACE_NAMES or _ZONE.fullmatch(plain) or folded in map(fold, self.zone_names)
        )
        return f"inlet-{named[0]}" if len(named) == 1 and not is_taken else None

    @cached_property
    def compound_choices(self) -> Choices:
        return sorted(((key, c.name) for key, c in self.compounds.items()), key=lambda c: c[1])

    @cached_property
    def location_choices(self) -> Choices:
        return [(location, location_label(location)) for location in self.locations]
