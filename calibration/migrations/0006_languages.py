import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0005_wear_due"),
        ("inventory", "0011_languages"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="calibration",
            options={"verbose_name": "calibration", "verbose_name_plural": "calibrations"},
        ),
        migrations.AlterField(
            model_name="calibration",
            name="entered_at",
            field=models.DateTimeField(default=django.utils.timezone.now, verbose_name="entered at"),
        ),
        migrations.AlterField(
            model_name="calibration",
            name="gauge",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="calibrations",
                to="inventory.gauge",
                verbose_name="gauge",
            ),
        ),
    ]
