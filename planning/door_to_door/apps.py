from django.apps import AppConfig


class DoorToDoorConfig(AppConfig):
    name = "planning.door_to_door"

    def ready(self) -> None:
        from planning.carriers import inbox
        from planning.carriers.disclosures import ROWS_OF
        from planning.network.signals import events_recorded, movements_changed
        from planning.runs.planners import register
        from planning.tracking.proofs import delivery_proved

        from .border import rows_of_profiles
        from .custody import hear, pass_on_proof, take_over, take_proof
        from .following import follow_movements, follow_requests
        from .planner import PLANNER

        register(PLANNER)
        ROWS_OF["profiles"] = rows_of_profiles
        events_recorded.connect(follow_requests)
        movements_changed.connect(follow_movements)
        delivery_proved.connect(pass_on_proof)
        inbox.HANDLERS.update(consignment=take_over, news=hear, receipt=take_proof)
