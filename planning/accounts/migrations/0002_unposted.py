"""Marks the carriers that have work already. `backfill` posts it once all migrations are done."""

from typing import Any

from django.db import migrations


def mark(apps: Any, editor: Any) -> None:
    carriers = apps.get_model("network", "Request")._base_manager.order_by().distinct()
    unposted = apps.get_model("accounts", "Unposted")
    found = carriers.values_list("carrier", flat=True)
    unposted._base_manager.bulk_create(unposted(carrier_id=pk) for pk in found)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]
    operations = [migrations.RunPython(mark, migrations.RunPython.noop)]
