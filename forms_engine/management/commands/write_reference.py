from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from forms_engine.reference_docs import pages


class Command(BaseCommand):
    help = "Writes docs/forms.md and docs/readings.md from the forms' declarations."

    def handle(self, *args: Any, **options: Any) -> None:
        for name, text in pages().items():
            (settings.ASSETS_DIR / "docs" / name).write_text(text, encoding="utf-8")
