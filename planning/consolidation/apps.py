from django.apps import AppConfig


class ConsolidationConfig(AppConfig):
    name = "planning.consolidation"

    def ready(self) -> None:
        from planning.runs.planners import register

        from .planners import LOAD_LIST, TRAINING

        register(TRAINING)
        register(LOAD_LIST)
