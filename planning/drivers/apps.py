from django.apps import AppConfig


class DriversConfig(AppConfig):
    name = "planning.drivers"

    def ready(self) -> None:
        from planning.runs.planners import register

        from .planner import PLANNER

        register(PLANNER)
