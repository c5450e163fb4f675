from django.apps import AppConfig


class DoorToDoorConfig(AppConfig):
    name = "planning.door_to_door"

    def ready(self) -> None:
        from planning.carriers import inbox
        from planning.network.signals import events_recorded, movements_changed
        from planning.runs.planners import register
        from planning.tracking.proofs import delivery_proved

        from .custody import hear, pass_on_proof, take_over, take_proof
        from .following import follow_movements, follow_requests
        from .planner import PLANNER

        register(PLANNER)
        events_recorded.connect(follow_requests)
        movements_changed.connect(follow_movements)
        delivery_proved.connect(pass_on_proof)
        inbox.HANDLERS.update(consignment=take_over, news=hear, receipt=take_proof)
