from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "planning.dispatch"

    def ready(self) -> None:
        from planning.network.signals import status_recorded, work_changed
        from planning.runs.planners import register

        from .planner import REPLAN, REPLAY
        from .watching import follow_request, note_change

        register(REPLAN)
        register(REPLAY)
        status_recorded.connect(follow_request)
        work_changed.connect(note_change)
