from django.apps import AppConfig


class HubsConfig(AppConfig):
    name = "planning.hubs"
    label = "through_hubs"

    def ready(self) -> None:
        from planning.network.signals import events_recorded, legs_changed, movements_changed
        from planning.runs.planners import register

        from .connections import follow_legs
        from .planner import PLANNER, REPAIR
        from .trunks import follow_movements, follow_requests

        register(PLANNER)
        register(REPAIR)
        events_recorded.connect(follow_requests)
        legs_changed.connect(follow_legs)
        movements_changed.connect(follow_movements)
