import json
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from forms_engine.core.study.file import study_schema
from forms_engine.reference_docs import pages


class Command(BaseCommand):
    help = "Writes forms.md, readings.md and study.schema.json in docs/ from the declarations."

    def handle(self, *args: Any, **options: Any) -> None:
        schema = json.dumps(study_schema(), indent=1, ensure_ascii=False) + "\n"
        for name, text in (pages() | {"study.schema.json": schema}).items():
            (settings.ASSETS_DIR / "docs" / name).write_text(text, encoding="utf-8")
