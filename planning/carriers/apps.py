from django.apps import AppConfig


class CarriersConfig(AppConfig):
    name = "planning.carriers"
