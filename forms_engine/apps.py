from django.apps import AppConfig


class FormsEngineConfig(AppConfig):
    name = "forms_engine"

    def ready(self) -> None:
        from facilities import zones
        from forms_engine.following import follow_zones

        zones.on_renumber.append(follow_zones)
