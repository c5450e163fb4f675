from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0005_guessed_positions"),
    ]

    operations = [
        migrations.AddField(
            model_name="distance",
            name="profile",
            field=models.CharField(blank=True, max_length=40),
        ),
        migrations.AddField(
            model_name="request",
            name="goods_class",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="request",
            name="max_minutes_aboard",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="not_with",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="request",
            name="same_vehicle",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="standingorder",
            name="goods_class",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="standingorder",
            name="max_minutes_aboard",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="standingorder",
            name="not_with",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="driving_rules",
            field=models.CharField(blank=True, max_length=10),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="home_at_night",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="hourly_speeds",
            field=models.CharField(blank=True, max_length=400),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="profile",
            field=models.CharField(blank=True, max_length=40),
        ),
    ]
