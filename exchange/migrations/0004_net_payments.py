"""Gives the seats of settled rounds their payments, from which statements say whom to pay."""

from typing import Any

from django.db import migrations


def copy(apps: Any, editor: Any) -> None:
    seats = apps.get_model("exchange", "Seat")._base_manager
    settled = apps.get_model("exchange", "Statement")._base_manager.filter(round__phase="settled")
    for round, carrier, amount in settled.values_list("round", "carrier", "net_payment"):
        seats.filter(round=round, carrier=carrier).update(net_payment=amount)


class Migration(migrations.Migration):
    dependencies = [("exchange", "0003_lasting")]
    operations = [migrations.RunPython(copy, migrations.RunPython.noop)]
