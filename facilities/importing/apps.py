from django.apps import AppConfig


class ImportingConfig(AppConfig):
    name = "facilities.importing"
    label = "importing"

    def ready(self) -> None:
        from facilities import zones
        from facilities.importing.memory import follow_zones

        zones.on_renumber.append(follow_zones)
