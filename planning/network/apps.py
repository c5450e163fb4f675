from django.apps import AppConfig


class NetworkConfig(AppConfig):
    name = "planning.network"

    def ready(self) -> None:
        from planning.carriers.signals import settings_changed
        from planning.runs.planners import register

        from . import standing
        from .signals import work_changed
        from .uploads.services import PLANNER

        register(PLANNER)
        work_changed.connect(standing.follow_change)
        settings_changed.connect(standing.follow_change)
