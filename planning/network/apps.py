from django.apps import AppConfig


class NetworkConfig(AppConfig):
    name = "planning.network"

    def ready(self) -> None:
        from planning.carriers.signals import settings_changed
        from planning.runs.planners import register

        from . import consignments, splitting, standing
        from .effects import FINDERS
        from .models import Hub, Location, Request
        from .signals import events_recorded, outlooks_changed, work_changed
        from .uploads.services import PLANNER

        register(PLANNER)
        FINDERS[Request] = [splitting.effects_on_legs]
        events_recorded.connect(consignments.follow_events)
        outlooks_changed.connect(consignments.follow_outlooks)
        work_changed.connect(Hub.follow_codes, sender=Location)
        work_changed.connect(consignments.follow_hubs, sender=Hub)
        work_changed.connect(standing.follow_change)
        settings_changed.connect(standing.follow_change)
