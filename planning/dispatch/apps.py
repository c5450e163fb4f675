from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "planning.dispatch"

    def ready(self) -> None:
        from planning.network.signals import events_recorded, work_changed
        from planning.runs.planners import register

        from .following import follow_requests
        from .planner import REPLAN, REPLAY
        from .watching import note_change

        register(REPLAN)
        register(REPLAY)
        events_recorded.connect(follow_requests)
        work_changed.connect(note_change)
