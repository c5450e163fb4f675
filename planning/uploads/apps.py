from django.apps import AppConfig


class UploadsConfig(AppConfig):
    name = "planning.uploads"

    def ready(self) -> None:
        from planning.runs.planners import register

        from .services import PLANNER

        register(PLANNER)
