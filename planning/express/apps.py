from django.apps import AppConfig


class ExpressConfig(AppConfig):
    name = "planning.express"

    def ready(self) -> None:
        from planning.network.signals import status_recorded
        from planning.runs.planners import register

        from .acceptance import follow_request
        from .planner import PLANNER

        register(PLANNER)
        status_recorded.connect(follow_request)
