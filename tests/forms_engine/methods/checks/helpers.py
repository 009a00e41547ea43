from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes


def warnings(study):
    return set(codes(evaluate(study), "warning"))
