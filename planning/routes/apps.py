from django.apps import AppConfig


class RoutesConfig(AppConfig):
    name = "planning.routes"

    def ready(self) -> None:
        from planning.runs.planners import register

        from .planner import PLANNER

        register(PLANNER)
