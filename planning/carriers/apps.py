from django.apps import AppConfig


class CarriersConfig(AppConfig):
    name = "planning.carriers"

    def ready(self) -> None:
        from . import searching  # noqa: F401  It registers a lookup.
