from django.apps import AppConfig


class DoorToDoorConfig(AppConfig):
    name = "planning.door_to_door"

    def ready(self) -> None:
        from planning.network.signals import status_recorded
        from planning.runs.planners import register

        from .milestones import follow_request
        from .planner import PLANNER

        register(PLANNER)
        status_recorded.connect(follow_request)
