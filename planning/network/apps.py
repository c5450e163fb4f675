from django.apps import AppConfig


class NetworkConfig(AppConfig):
    name = "planning.network"
