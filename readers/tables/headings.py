"""What one column heading means."""

import re
from dataclasses import dataclass

from readers.cells.names import Vocabulary, location_label, split_duplicate
from readers.cells.table import fold
from readers.cells.values import any_unit

# Each role's label, then its folded names. Where a file has several, the earliest name is used.
ROLES: dict[str, tuple[str, str]] = {
    "date": (
        "Sample date",
        "sampledate datesampled collectiondate datecollected collectdate samplingdate sampdate "
        "sampledatetime datetimesampled collectiondatetime datetimecollected collecteddate "
        "samplecollectiondate dateofsample activitystartdate collected sampled sampledon "
        "date datetime eventdate logdate readingdate timestamp day",
    ),
    "time": (
        "Sample time",
        "sampletime timesampled collectiontime timecollected collecttime samptime "
        "activitystarttime activitystarttimetime time",
    ),
    "location": (
        "Location",
        "location samplelocation samplinglocation samplepoint samplingpoint syslocode sysloccode "
        "locationid locationcode locationidentifier monitoringlocationidentifier "
        "monitoringlocationid locationname locname locid station stationid zone point site "
        "siteid sitename",
    ),
    "sample": (
        "Sample name",
        "syssamplecode clientsampleid clientid fieldsampleid fieldid sampleid samplename "
        "clientsamplename sampledescription sample sampleno samplenumber "
        "activityactivityidentifier activityidentifier activityid",
    ),
    "lab_sample": ("Lab sample ID", "labsampleid labid labno labnumber laboratoryid"),
    "sample_type": (
        "Sample type",
        "sampletypecode qcsampletype qctype qccode sampletype samptype activitytypecode activitytype qc type",
    ),
    "result_type": ("Result type", "resulttypecode resulttype analytetype"),
    "reportable": ("Reportable", "reportableresult reportable"),
    "status": ("Result status", "resultmeasurestatusidentifier resultstatusidentifier"),
    "analyte": (
        "Compound",
        "analyte analytename compound compoundname chemicalname chemical parameter parametername "
        "param constituent resultcharacteristic characteristicname characteristic pollutant "
        "component substance hap analysis test",
    ),
    "cas": ("CAS number", "cas casrn casno casnumber casnum resultcasnumber casregistrynumber"),
    "result": (
        "Result",
        "finalresult resultvalue result results resultmeasure resultmeasurevalue reportedresult "
        "reportresultvalue concentration conc value amount reading measurement",
    ),
    "unit": (
        "Units",
        "resultunit resultunits units unit uom resultmeasureunit resultmeasuremeasureunitcode "
        "reportresultunit unitofmeasure unitsofmeasure reportingunits",
    ),
    "qualifier": (
        "Qualifier",
        "interpretedqualifiers validatorqualifiers labqualifiers labqualifier qualifier qualifiers "
        "qual quals q flag flags labflag dataflag dataqualifier resultqualifier resultflag "
        "resultmeasurequalifiercode measurequalifiercode resultmeasurequalifier remarkcode "
        "labqual finalqualifier prefix resultprefix sign operator",
    ),
    "detected": ("Detected", "detectflag detected detect detectionflag hit"),
    "not_detected": ("Non-detect", "nondetect nondetectflag ndflag nd censored"),
    "condition": (
        "Detection condition",
        "resultresultdetectioncondition resultdetectionconditiontext resultdetectioncondition "
        "detectioncondition",
    ),
    "mdl": ("MDL", "mdl methoddetectionlimit detectionlimit detlimit dl lod limitofdetection"),
    "reporting_limit": (
        "Reporting limit",
        "rl reportinglimit reportlimit replimit mrl quantitationlimit reportingdetectionlimit "
        "pql loq rdl lor",
    ),
    "limit_unit": ("Limit units", "detectionlimitunit limitunit limitunits mdlunits mdlunit"),
    "method": (
        "Method",
        "method analyticalmethod analysismethod testmethod labanlmethodname "
        "resultanalyticalmethodidentifier resultanalyticalmethodmethodidentifier",
    ),
    "run": ("Run", "run runno runnumber"),
    "replicate": ("Replicate", "replicate rep replicateno replicatenumber"),
    # WQX gives up to two limits, each with its type and unit.
    "limit_a": (
        "Limit A",
        "detectionlimitmeasurea detectionquantitationlimitmeasuremeasurevalue "
        "resultdetectionquantitationlimitmeasure",
    ),
    "limit_a_type": (
        "Limit A type",
        "detectionlimittypea detectionquantitationlimittypename "
        "resultdetectionquantitationlimittype",
    ),
    "limit_a_unit": (
        "Limit A units",
        "detectionlimitmeasureunita detectionquantitationlimitmeasuremeasureunitcode "
        "resultdetectionquantitationlimitunit",
    ),
    "limit_b": ("Limit B", "detectionlimitmeasureb"),
    "limit_b_type": ("Limit B type", "detectionlimittypeb"),
    "limit_b_unit": ("Limit B units", "detectionlimitmeasureunitb"),
}
_ROLE_NAMES = {
    name: (role, rank)
    for role, (label, names) in ROLES.items()
    for rank, name in enumerate(dict.fromkeys([*names.split(), fold(label)]))
}
COMPANIONS = ("unit", "qualifier", "detected", "mdl", "reporting_limit")


@dataclass(frozen=True, slots=True)
class Figure:
    """An operating figure that events keep."""

    label: str
    kind: str  # a kind of unit, or count, flag or text
    names: str
    of_unit: bool = True
    of_zone: bool = False


FIGURES = {
    "flow": Figure("Flow", "flow", "flow flowrate wastewaterflow influentflow inletflow inflow"),
    "recycle_flow": Figure("Recycle flow", "flow", "recycleflow rasflow returnflow recyclerate"),
    "wind": Figure("Wind", "speed", "wind windspeed windvelocity windat10m windspeedat10m"),
    "production": Figure(
        "Production", "production", "production pulp pulpproduction productionrate pulprate"
    ),
    "temperature": Figure(
        "Temperature",
        "temperature",
        "temperature temp watertemp watertemperature temperaturewater liquidtemperature",
        of_zone=True,
    ),
    "biomass": Figure(
        "Biomass",
        "concentration",
        "biomass mlvss vss volatilesuspendedsolids mixedliquorvolatilesuspendedsolids",
        of_zone=True,
    ),
    "oxygen": Figure(
        "Dissolved oxygen",
        "concentration",
        "dissolvedoxygen do dissolvedoxygendo oxygen",
        False,
        True,
    ),
    "aerators_running": Figure(
        "Aerators running",
        "count",
        "aeratorsrunning aerators aeratorson aeratorsinservice aeratorsoperating runningaerators",
        False,
        True,
    ),
    "submerged_air": Figure(
        "Submerged air", "gas flow", "submergedair airflow diffusedair ventrate", False, True
    ),
    "inaccessible": Figure("Inaccessible", "flag", "inaccessible", False, True),
    "unsafe": Figure("Unsafe", "flag", "unsafe unsafeday unsafetosample"),
    "note": Figure("Note", "text", "note notes comment comments remarks"),
}
_FIGURE_NAMES = {name: key for key, figure in FIGURES.items() for name in figure.names.split()}
_FILLER = re.compile(r"(?i)\b(?:daily|avg|average|mean|basin|number of|no\.? of)\b")
_NOT_A_PLACE = re.compile(
    r"(?i)\b(?:air|ambient|outside|max(?:imum)?|min(?:imum)?|peak|cooler|receipt|installed|total"
    r"|removal|removed|load(?:ing)?|limit|recovery|dew|bulb)\b|%"
)
_LAST_BRACKETS = re.compile(r"(.*?)[ ,]*[(\[]([^()\[\]]*)[)\]]")


@dataclass(slots=True)
class Heading:
    """A column has a role, or holds values. What a heading leaves unsaid comes from the row."""

    text: str
    role: str = ""
    rank: int = 0
    figure: str = ""
    analyte: str = ""
    location: str = ""  # as the heading spells it
    unit: str = ""  # as the heading spells it
    name: str = ""  # the heading without its unit

    @property
    def holds_values(self) -> bool:
        return not self.role and bool(self.figure or self.analyte or self.location)

    def meaning(self, vocabulary: Vocabulary) -> str:
        what = ROLES[self.role][0] if self.role else self.analyte
        known = vocabulary.location(self.location)
        parts = (
            FIGURES[self.figure].label if self.figure else what,
            location_label(known) if known else self.location,
            self.unit,
        )
        return ", ".join(filter(None, parts))


def find_figure(name: str) -> str | None:
    return _FIGURE_NAMES.get(fold(_FILLER.sub("", name)))


def split_unit(text: str) -> tuple[str, str]:
    """`Flow (MGD)`, `Flow, MGD` and `flow_mgd` as name and unit, for a unit that is known."""
    if (match := _LAST_BRACKETS.fullmatch(text)) and any_unit(match[2]):
        return match[1], match[2]
    for gap in re.finditer(r"(?:[ ,_]+in)?[ ,_]+", text):
        unit = text[gap.end() :].replace("_per_", "/").replace("deg_", "deg ").replace("_", "/")
        if gap.start() and unit.lower() not in ("in", "day") and any_unit(unit):
            return text[: gap.start()], unit
    return text, ""


def read_heading(text: str, vocabulary: Vocabulary) -> Heading:
    if heading := _recognize(text, vocabulary, whole_only=True):
        heading.name = text
        return heading
    name, unit = split_unit(text)
    heading = _recognize(name, vocabulary)
    match = None if heading or unit else _LAST_BRACKETS.fullmatch(text)
    # What is in the brackets may be a unit that we do not know, which gets a question.
    if match and (heading := _recognize(match[1], vocabulary)):
        name, unit = match[1], match[2]
    if not heading or (heading.role == "qualifier" and unit):  # Q (MGD) is no qualifier
        heading = Heading(text)
    heading.text, heading.name, heading.unit = text, name, unit
    return heading


def _recognize(name: str, vocabulary: Vocabulary, whole_only: bool = False) -> Heading | None:
    if "%" in name:
        return None
    if role := _ROLE_NAMES.get(fold(name)):
        return Heading(name, *role)
    if re.fullmatch(r"(?:rep|replicate|result)\d", fold(name)):
        return Heading(name, *_ROLE_NAMES["result"])
    if figure := find_figure(name):
        return Heading(name, figure=figure)
    if vocabulary.compound_by_name(name):
        return Heading(name, analyte=name)
    if vocabulary.location(split_duplicate(name)[0]):
        return Heading(name, location=name)
    return None if whole_only or len(name) > 120 else _recognize_pair(name, vocabulary)


def _recognize_pair(name: str, vocabulary: Vocabulary) -> Heading | None:
    """`Zone 1 temp`, `Methanol at inlet`, `Methanol MDL`."""
    cuts = [
        (name[: gap.start()], name[gap.end() :].removesuffix(")"))
        for gap in re.finditer(r" (?:at|in|@) |[ _:/,(-]+|(?<=[a-z\d])(?=[A-Z][a-z])", name)
    ]
    what, _, where = name.partition(" at ")
    role = _ROLE_NAMES.get(fold(what), ("", 0))[0]
    if where and role in (*COMPANIONS, "result"):
        return Heading(name, role="" if role == "result" else role, location=where)
    for first, last in cuts:
        role = _ROLE_NAMES.get(fold(last), ("", 0))[0]
        if role in (*COMPANIONS, "result") and (owner := _recognize(first, vocabulary)):
            if role == "result" and owner.holds_values:
                return owner
            if owner.holds_values:
                owner.role = role
                return owner
    found = []
    for what, where in (*cuts, *((last, first) for first, last in cuts)):
        if not fold(where) or _NOT_A_PLACE.search(where.replace("_", " ")):
            continue
        is_known = bool(vocabulary.location(split_duplicate(where)[0]))
        figure = find_figure(what)
        if figure and FIGURES[figure].of_zone:
            found.append((is_known, len(what), Heading(name, figure=figure, location=where)))
        elif figure and is_known and vocabulary.location(where) == "inlet" and figure == "flow":
            return Heading(name, figure=figure)
        elif vocabulary.compound_by_name(what) and (is_known or len(fold(where)) > 2):
            found.append((is_known, len(what), Heading(name, analyte=what, location=where)))
    return max(found, key=lambda pair: pair[:2])[2] if found else None
