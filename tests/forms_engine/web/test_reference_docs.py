from pathlib import Path

from forms_engine.core.values.notation import markup
from forms_engine.reference_docs import pages


def test_the_docs_are_those_of_the_declarations():
    for name, text in pages().items():
        is_current = (Path(__file__).parents[3] / "docs" / name).read_text(encoding="utf-8") == text
        assert is_current, f"docs/{name} is out of date: run `python manage.py write_reference`."


def test_the_products_name_is_not_set_as_the_fraction():
    assert (
        markup("Fbio uses KL, and Fbio is compared")
        == "Fbio uses K<sub>L</sub>, and F<sub>bio</sub> is compared"
    )
