from django.apps import AppConfig


class ExpressConfig(AppConfig):
    name = "planning.express"

    def ready(self) -> None:
        from planning.network.signals import events_recorded, movements_changed
        from planning.runs.planners import register

        from .disruptions import follow_movements, follow_requests
        from .planner import PLANNER

        register(PLANNER)
        events_recorded.connect(follow_requests)
        movements_changed.connect(follow_movements)
