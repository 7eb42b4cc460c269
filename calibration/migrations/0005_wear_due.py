from django.apps.registry import Apps
from django.db import migrations, models


def fit_again(apps: Apps, _schema_editor: object) -> None:
    """The next alert run replaces the fit of release 1.0.0, whose dates could be too late."""
    apps.get_model("calibration", "WearModel").objects.update(as_of_entry=0, rest_until=None)


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0004_the_gauge_room"),
    ]

    operations = [
        migrations.AlterField(
            model_name="alert",
            name="kind",
            field=models.CharField(
                choices=[
                    ("failed", "Failed or worn out"),
                    ("in-doubt", "In doubt for its master"),
                    ("recalled", "Quarantined, but still out"),
                    ("late", "Late at an outside lab"),
                    ("overdue", "Overdue"),
                    ("probably-worn-out", "Probably worn out"),
                    ("near-limit", "Near its wear limit"),
                    ("wear-out", "May wear out soon"),
                    ("due-soon", "Due soon"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="subscription",
            name="kind",
            field=models.CharField(
                blank=True,
                choices=[
                    ("failed", "Failed or worn out"),
                    ("in-doubt", "In doubt for its master"),
                    ("recalled", "Quarantined, but still out"),
                    ("late", "Late at an outside lab"),
                    ("overdue", "Overdue"),
                    ("probably-worn-out", "Probably worn out"),
                    ("near-limit", "Near its wear limit"),
                    ("wear-out", "May wear out soon"),
                    ("due-soon", "Due soon"),
                ],
                max_length=20,
            ),
        ),
        migrations.RunPython(fit_again, migrations.RunPython.noop),
    ]
