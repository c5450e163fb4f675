from typing import Any

from django.db import migrations


def count_bookings(apps: Any, schema_editor: Any) -> None:
    """A booking does not say how much of it is driving, so all of it counts."""
    bookings, stints = (apps.get_model("routes", name) for name in ("Booking", "DrivenStint"))
    shared = ("carrier_id", "commitment", "vehicle_id", "number", "start", "end")
    alias = schema_editor.connection.alias
    stints._base_manager.using(alias).bulk_create(
        (
            stints(driving=booking["end"] - booking["start"], **booking)
            for booking in bookings._base_manager.using(alias).values(*shared)
        ),
        batch_size=1000,
    )


class Migration(migrations.Migration):
    dependencies = [("routes", "0003_driven_stints")]

    operations = [migrations.RunPython(count_bookings, migrations.RunPython.noop)]
