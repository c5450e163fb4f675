import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0001_initial"),
        ("network", "0003_events"),
    ]

    operations = [
        migrations.AddField(
            model_name="call",
            name="has_failed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="call",
            name="is_of_past_attempt",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="call",
            name="site",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="network.location",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="before",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="event",
            name="tour",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="dispatch.tour",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="undone_at",
            field=models.DateTimeField(null=True),
        ),
    ]
