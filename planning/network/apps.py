from django.apps import AppConfig


class NetworkConfig(AppConfig):
    name = "planning.network"

    def ready(self) -> None:
        from .models import Hub, Location
        from .signals import work_changed

        work_changed.connect(Hub.follow_codes, sender=Location)
