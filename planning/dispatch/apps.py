from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "planning.dispatch"

    def ready(self) -> None:
        from planning.network.signals import events_recorded, subcontracted, work_changed
        from planning.routes.current_plan import DESK
        from planning.runs.planners import register

        from . import current_plan, quoting
        from .amending import AMEND
        from .following import follow_requests
        from .planner import REPLAN, REPLAY
        from .subcontract_lists import place
        from .watching import note_change

        DESK.plan_of, DESK.fits_into = current_plan.of_run, quoting.fits_into_run
        register(AMEND)
        register(REPLAN)
        register(REPLAY)
        events_recorded.connect(follow_requests)
        subcontracted.connect(place)
        work_changed.connect(note_change)
