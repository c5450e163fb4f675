from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "exchange"

    def ready(self) -> None:
        from planning.network.signals import status_recorded

        from .settlement import pass_on_status

        status_recorded.connect(pass_on_status)
