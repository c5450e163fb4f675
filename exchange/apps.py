from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "exchange"

    def ready(self) -> None:
        from planning.carriers import inbox
        from planning.network.effects import FINDERS
        from planning.network.models import Vehicle
        from planning.network.signals import events_recorded
        from planning.tracking.proofs import delivery_proved

        from .border import Kind
        from .carrier.offering import effects_on_offers
        from .settlement import hear, pass_on_proof, pass_on_reports, take_proof

        events_recorded.connect(pass_on_reports)
        inbox.HANDLERS[Kind.MILESTONE] = hear
        delivery_proved.connect(pass_on_proof)
        inbox.HANDLERS[Kind.PROOF] = take_proof
        FINDERS[Vehicle].append(effects_on_offers)
