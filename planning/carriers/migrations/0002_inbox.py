from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("carriers", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="disclosure",
            name="is_pending",
            field=models.BooleanField(default=False),
        ),
        migrations.AddIndex(
            model_name="disclosure",
            index=models.Index(
                condition=models.Q(("is_pending", True)), fields=["addressee"], name="inbox"
            ),
        ),
    ]
