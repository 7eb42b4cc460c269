from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0011_languages"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="gauge",
            name="gauge_due",
        ),
        migrations.RemoveIndex(
            model_name="gauge",
            name="gauge_wear_out",
        ),
        migrations.AddIndex(
            model_name="gauge",
            index=models.Index(
                fields=[
                    "due",
                    "id",
                    "wear_out_early",
                    "interval_uses",
                    "uses",
                    "status",
                    "last_verdict",
                    "doubted_since",
                    "out_since",
                    "expected_back",
                    "wear_out_expected",
                    "last_calibrated",
                    "wear_used",
                    "not_go_wear_used",
                ],
                name="gauge_due",
            ),
        ),
        migrations.AddIndex(
            model_name="gauge",
            index=models.Index(
                condition=models.Q(("wear_out_early__isnull", False)),
                fields=[
                    "wear_out_early",
                    "id",
                    "due",
                    "status",
                    "last_verdict",
                    "doubted_since",
                    "out_since",
                    "expected_back",
                    "wear_out_expected",
                    "last_calibrated",
                    "wear_used",
                    "not_go_wear_used",
                ],
                name="gauge_wear_out",
            ),
        ),
    ]
