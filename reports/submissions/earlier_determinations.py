"""What earlier evaluations had established about the unit, and whether that still stands."""

from dataclasses import dataclass

from facilities.models import Determination
from forms_engine.core.study.file import to_json
from forms_engine.core.study.inputs import Study
from forms_engine.methods.limits.comparing import UNSAFE_DAY_PROCEDURE
from reports.models import Submission


@dataclass(frozen=True, slots=True)
class Ground:
    what: str
    reference: str
    source: Submission | None  # none for an approval that the plant recorded itself


def grounds_of(study: Study, unit_id: int) -> list[Ground]:
    kinds = {"mixing": "Thoroughly mixed"}  # governs which procedures it may use
    if study.procedure == UNSAFE_DAY_PROCEDURE:
        kinds["characterization"] = "Its characterization"
    grounds = []
    for kind, what in kinds.items():
        if (used := study.unit.determination(kind)) is None:
            continue
        if kind == "mixing" and not used.data.get("thoroughly_mixed"):
            what = "Not thoroughly mixed"
        # Anyone can type a submission's name as the reference of an approval on paper.
        signed = Determination.objects.filter(
            unit=unit_id, kind=kind, reference=used.reference, source_evaluation__isnull=False
        )
        same = [row.source_evaluation for row in signed if row.data == to_json(used.data)]
        revisions = Submission.objects.filter(evaluation__in=same)
        source = next((each for each in revisions if str(each) == used.reference), None)
        grounds.append(Ground(what, used.reference, source))
    return grounds
