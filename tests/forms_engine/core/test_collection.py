import gc
import weakref

from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import example


def test_a_result_that_nobody_holds_is_freed_as_evaluating_goes_on(request):
    study = example("kraft-mill")
    gc.collect()
    gc.freeze()  # as in the server
    request.addfinalizer(gc.unfreeze)
    first = weakref.ref(evaluate(study).sheets[0])
    for _ in range(30):
        evaluate(study)
    assert first() is None
