from django.apps import AppConfig


class ConsolidationConfig(AppConfig):
    name = "planning.consolidation"

    def ready(self) -> None:
        from planning.runs.planners import register

        from .planner import LOAD_LIST, TRAINING

        register(TRAINING)
        register(LOAD_LIST)
