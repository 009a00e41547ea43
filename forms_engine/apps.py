from django.apps import AppConfig


class FormsEngineConfig(AppConfig):
    name = "forms_engine"

    def ready(self) -> None:
        from facilities import event_edits, zones
        from forms_engine.following import follow_date, follow_zones

        zones.on_renumber.append(follow_zones)
        event_edits.on_redate.append(follow_date)
