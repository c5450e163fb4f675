from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AccountsConfig(AppConfig):
    name = "planning.accounts"

    def ready(self) -> None:
        from planning.routes.by_hand.quoting import Prices

        from . import backfill, following, sales

        following.connect()
        post_migrate.connect(backfill.after_migrating, self)
        Prices.of_row = sales.quote
