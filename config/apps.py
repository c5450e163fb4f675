from django.apps import AppConfig, apps
from django.conf import settings
from django.db.models.signals import post_migrate

from planning.maps import store


class SiteConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Not in the package's __init__, so that `groupage solve` starts without Celery.
        from . import celery  # noqa: F401
        from .operations.statistics import set_statistics

        # Each app with models is told in turn, and the others may have heavy queries to make.
        first = next(app for app in apps.get_app_configs() if app.models_module)
        post_migrate.connect(set_statistics, first)
        store.configure(store.Store(settings.MAPS_DIR))
