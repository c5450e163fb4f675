from django.apps import AppConfig


class NetworkConfig(AppConfig):
    name = "planning.network"

    def ready(self) -> None:
        from planning.runs.planners import register

        from .uploads.services import PLANNER

        register(PLANNER)
