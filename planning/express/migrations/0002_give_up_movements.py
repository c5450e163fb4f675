from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("express", "0001_initial"), ("network", "0002_adopt_movements")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[migrations.DeleteModel("Leg"), migrations.DeleteModel("Movement")]
        )
    ]
