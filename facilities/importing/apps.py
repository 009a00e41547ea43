from django.apps import AppConfig


class ImportingConfig(AppConfig):
    name = "facilities.importing"
    label = "importing"

    def ready(self) -> None:
        from facilities import zones
        from facilities.importing import layouts, memory

        zones.on_renumber += [memory.follow_zones, layouts.follow_zones]
