from django.apps import AppConfig


class ScheduledConfig(AppConfig):
    name = "planning.scheduled"

    def ready(self) -> None:
        from planning.network.effects import FINDERS
        from planning.network.models import Service

        from .effects import effects_of

        FINDERS[Service].insert(0, effects_of)
