from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Not in the package's __init__, so that `groupage solve` starts without Celery.
        from . import celery  # noqa: F401
