from django.apps import AppConfig
from django.conf import settings

from planning.maps import store


class SiteConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Not in the package's __init__, so that `groupage solve` starts without Celery.
        from . import celery  # noqa: F401

        store.configure(store.Store(settings.MAPS_DIR))
