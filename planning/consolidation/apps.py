from django.apps import AppConfig


class ConsolidationConfig(AppConfig):
    name = "planning.consolidation"

    def ready(self) -> None:
        from planning.network.signals import events_recorded
        from planning.orders.assignment import RESERVATIONS
        from planning.runs.planners import register

        from .planner import LOAD_LIST, TRAINING
        from .sailings import follow_requests
        from .yard import is_reserved

        register(TRAINING)
        register(LOAD_LIST)
        events_recorded.connect(follow_requests)
        RESERVATIONS[LOAD_LIST.key] = is_reserved
