from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "planning.orders"

    def ready(self) -> None:
        from planning.carriers.signals import settings_changed
        from planning.network.effects import FINDERS
        from planning.network.models import Hub, Location, Request, Vehicle
        from planning.network.signals import events_recorded, outlooks_changed, work_changed

        from . import consignments, effects, splitting, standing_orders

        FINDERS[Location].insert(0, effects.of_locations)
        FINDERS[Vehicle].insert(0, effects.of_vehicles)
        FINDERS[Request].insert(0, splitting.effects_on_legs)
        events_recorded.connect(consignments.follow_events)
        outlooks_changed.connect(consignments.follow_outlooks)
        work_changed.connect(consignments.follow_hubs, sender=Hub)
        work_changed.connect(standing_orders.follow_change)
        settings_changed.connect(standing_orders.follow_change)
