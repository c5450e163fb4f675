from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "planning.dispatch"

    def ready(self) -> None:
        from planning.network.signals import events_recorded, subcontracted, work_changed
        from planning.runs.planners import register

        from .following import follow_requests
        from .orders import place
        from .planner import REPLAN, REPLAY
        from .watching import note_change

        register(REPLAN)
        register(REPLAY)
        events_recorded.connect(follow_requests)
        subcontracted.connect(place)
        work_changed.connect(note_change)
