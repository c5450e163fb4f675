from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "exchange"

    def ready(self) -> None:
        from planning.carriers import inbox
        from planning.network.effects import FINDERS
        from planning.network.models import Vehicle
        from planning.network.signals import events_recorded
        from planning.tracking.proofs import delivery_proved

        from . import disclosures
        from .border import Kind
        from .coalitions import autopilot_left
        from .services import effects_on_offers, leave_the_autopilot
        from .settlement import hear, pass_on_proof, pass_on_reports, take_proof

        events_recorded.connect(pass_on_reports)
        inbox.HANDLERS[Kind.MILESTONE] = hear
        delivery_proved.connect(pass_on_proof)
        inbox.HANDLERS[Kind.PROOF] = take_proof
        autopilot_left.connect(leave_the_autopilot)
        disclosures.register()
        FINDERS[Vehicle].append(effects_on_offers)
