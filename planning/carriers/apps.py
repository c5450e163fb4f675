from django.apps import AppConfig
from django.utils import timezone

from planning.formats import Reader


class CarriersConfig(AppConfig):
    name = "planning.carriers"

    def ready(self) -> None:
        from . import searching  # noqa: F401  It registers a lookup.
        from .scoping import current_style

        Reader.style, Reader.zone = current_style, timezone.get_current_timezone
