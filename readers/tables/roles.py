"""The columns that say something about a value, and the names that they go by."""

import re
from functools import lru_cache

from readers.cells.table import fold

# Each role's label, then its folded names. Where a file has several, the earliest name comes first.
ROLES: dict[str, tuple[str, str]] = {
    "date": (
        "Sample date",
        "sampledate datesampled collectiondate datecollected collectdate samplingdate sampdate "
        "sampledatetime datetimesampled collectiondatetime datetimecollected collecteddate "
        "samplecollectiondate dateofsample activitystartdate collected sampled sampledon "
        "date datetime eventdate logdate readingdate timestamp datestamp day dayofmonth dd",
    ),
    "time": (
        "Sample time",
        "sampletime timesampled collectiontime timecollected collecttime samptime "
        "activitystarttime activitystarttimetime time logtime",
    ),
    "year": ("Year", "year yr yyyy yy"),
    "month": ("Month", "month mo mm"),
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
        "sampletypecode qcsampletype qctype qccode sampletype samptype activitytypecode "
        "activitytype qc type qacode sacode",
    ),
    "result_type": ("Result type", "resulttypecode resulttype analytetype parmtype"),
    "surrogate": ("Surrogate (yes or no)", "surrogate issurrogate"),
    "reportable": ("Reportable", "reportableresult reportable"),
    "excluded": ("Left out (yes or no)", ""),
    "status": (
        "Result status",
        "resultmeasurestatusidentifier resultstatusidentifier resultstatusid resultstatus status "
        "quality dataquality opcquality",
    ),
    "analyte": (
        "Compound",
        "analyte analytename compound compoundname chemicalname chemical parameter parametername "
        "param constituent resultcharacteristic characteristicname characteristic pollutant "
        "component componentname constituentname parmname parlabel substance hap analysis test "
        "testname originalchemname chemname",
    ),
    "tag": ("Tag", "tagname tag pitag pipoint tagid variable variablename varname"),
    "cas": (
        "CAS number",
        "cas casrn casno casnumber casnum resultcasnumber casregistrynumber chemcode",
    ),
    "result": (
        "Result",
        "finalresult resultvalue result results resultmeasure resultmeasurevalue reportedresult "
        "reportresultvalue concentration conc value amount reading measurement finalconc "
        "finalval sampleresult analyticalresult labresult numericresult resultnumeric numvalue "
        "parval",
    ),
    "unit": (
        "Units",
        "resultunit resultunits units unit uom resultmeasureunit resultmeasuremeasureunitcode "
        "reportresultunit unitofmeasure unitsofmeasure reportingunits unitsabbreviation",
    ),
    "qualifier": (
        "Qualifier",
        "interpretedqualifiers validatorqualifiers labqualifiers labqualifier qualifier qualifiers "
        "qual quals q flag flags labflag dataflag dataqualifier resultqualifier resultflag "
        "resultmeasurequalifiercode measurequalifiercode resultmeasurequalifier remarkcode "
        "labqual finalqualifier prefix resultprefix sign operator parvq",
    ),
    "detected": ("Detected", "detectflag detected detect detectionflag hit isdetected detectyn"),
    "not_detected": (
        "Non-detect",
        "nondetect nondetectflag ndflag nd censored notdetected isnondetect lessthan lessthanflag",
    ),
    "condition": (
        "Detection condition",
        "resultresultdetectioncondition resultdetectionconditiontext resultdetectioncondition "
        "detectioncondition",
    ),
    "mdl": (
        "MDL",
        "mdl methoddetectionlimit detectionlimit detlimit dl lod limitofdetection labdl adjmdl "
        "adjustedmdl samplemdl mdlvalue lowestdetectionlimit",
    ),
    "reporting_limit": (
        "Reporting limit",
        "rl reportinglimit reportlimit replimit mrl quantitationlimit reportingdetectionlimit "
        "pql loq rdl lor eql prl rptlimit methodreportinglimit practicalquantitationlimit "
        "limitofquantitation rdlvalue repdl",
    ),
    "limit_unit": (
        "Limit units",
        "detectionlimitunit limitunit limitunits mdlunits mdlunit detectionlimitunits eqlunits",
    ),
    "method": (
        "Method",
        "method analyticalmethod analysismethod testmethod labanlmethodname "
        "resultanalyticalmethodidentifier resultanalyticalmethodmethodidentifier "
        "resultanalyticalmethodid methodname anmcode",
    ),
    "run": ("Run", "run runno runnumber"),
    "replicate": ("Replicate", "replicate rep replicateno replicatenumber"),
    "wind_height": ("Anemometer height", "anemometerheight windheight"),
    "station": ("Weather station", ""),
    "element": ("GHCN element", ""),
    "failed_check": ("NOAA quality flag", ""),
    # WQX and Eurofins give up to two limits, each with its type.
    "limit_a": (
        "Limit A",
        "detectionlimitmeasurea detectionquantitationlimitmeasuremeasurevalue "
        "resultdetectionquantitationlimitmeasure resultdetectionlimitvalue1 "
        "resultdetectionlimitvalue",
    ),
    "limit_a_type": (
        "Limit A type",
        "detectionlimittypea detectionquantitationlimittypename "
        "resultdetectionquantitationlimittype resultdetectionlimittype1 resultdetectionlimittype "
        "lowlimittype",
    ),
    "limit_a_unit": (
        "Limit A units",
        "detectionlimitmeasureunita detectionquantitationlimitmeasuremeasureunitcode "
        "resultdetectionquantitationlimitunit resultdetectionlimitunit1 resultdetectionlimitunit",
    ),
    "limit_b": ("Limit B", "detectionlimitmeasureb resultdetectionlimitvalue2"),
    "limit_b_type": ("Limit B type", "detectionlimittypeb resultdetectionlimittype2 highlimittype"),
    "limit_b_unit": ("Limit B units", "detectionlimitmeasureunitb resultdetectionlimitunit2"),
}
# Alone, these could be the bounds of a permit or of a spike's recovery.
LIMITS_IF_TYPED = {"lowlimit": "limit_a", "highlimit": "limit_b"}

OTHER_DATE = re.compile(
    r"(?i)ana|rece?i?v|prep|extract|print|creat|modif|updat|due|expir|issue|approv|enter|import"
)

SIGNS = ("<", "</>", "<>", "< >")  # as the heading of a column that holds them
FLAGS = ("qualifier", "detected", "not_detected", "status")
LIMITS = ("mdl", "reporting_limit")
COMPANIONS = ("unit", *FLAGS, *LIMITS)  # each may belong to one column of values, or to all

_NAMES = {
    name: (role, rank)
    for role, (label, names) in ROLES.items()
    for rank, name in enumerate(dict.fromkeys([*names.split(), fold(label)]))
}
_TAKEN = r"(?:samp(?:le|led|ling)?|collect(?:ed|ion)?|samplecollect(?:ed|ion)?)"
_NAMED = r"(?:name|id|code|no|num|number|desc|description|identification)?"
# Names that are put together from the usual words. They rank after those listed.
_PATTERNS = {
    "date": rf"{_TAKEN}(?:start|begin)?(?:date|dt)(?:and)?(?:time)?|date(?:and)?(?:time)?(?:of)?{_TAKEN}"
    r"|(?:local|record|observation|obs)?(?:date(?:and)?time(?:stamp)?|timestamp)(?:local)?",
    "time": rf"{_TAKEN}(?:start|begin)?time",
    "location": rf"(?:{_TAKEN}|monitoring|field)(?:point|pt|location|loc|station|site){_NAMED}"
    rf"|(?:point|location|loc|station){_NAMED}",
    "sample": rf"(?:client|customer|cust|field)?samp(?:le)?{_NAMED}|customerid",
    "lab_sample": rf"lab(?:oratory)?samp(?:le)?{_NAMED}",
    "unit": r"(?:result|parameter|param|analyte|final|report(?:ed)?|rpt|conc(?:entration)?|value"
    r"|eng(?:ineering)?)(?:units?|uom)|unitname",
    "qualifier": r"(?:lab(?:oratory)?|data|result|final|validat\w+|analyte|val)?"
    r"(?:qualifiers?|quals?|flags?)(?:codes?)?",
}


@lru_cache(maxsize=4096)
def find_role(text: str) -> tuple[str, int]:
    """The role and the rank of its name, or an empty role."""
    if text.strip() in SIGNS:
        return "qualifier", 100
    name = fold(text)
    if name in _NAMES:
        return _NAMES[name]
    return next((role for role, form in _PATTERNS.items() if re.fullmatch(form, name)), ""), 100


def labelled_role(text: str) -> str:
    """The role of a label such as `Date sampled: 6/2/2025`."""
    return find_role(text.partition(":")[0])[0]
