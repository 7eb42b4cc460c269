from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="calibration",
            name="is_history",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="impactreview",
            name="earlier_closings",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="impactreview",
            name="movements_seen",
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name="alert",
            name="kind",
            field=models.CharField(
                choices=[
                    ("failed", "Failed or worn out"),
                    ("in-doubt", "In doubt for its master"),
                    ("recalled", "Quarantined, but still out"),
                    ("overdue", "Overdue"),
                    ("near-limit", "Near its wear limit"),
                    ("wear-out", "May wear out soon"),
                    ("due-soon", "Due soon"),
                ],
                max_length=12,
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
                    ("overdue", "Overdue"),
                    ("near-limit", "Near its wear limit"),
                    ("wear-out", "May wear out soon"),
                    ("due-soon", "Due soon"),
                ],
                max_length=12,
            ),
        ),
    ]
