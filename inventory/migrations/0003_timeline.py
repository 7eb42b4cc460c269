import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0002_search_index"),
    ]

    operations = [
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("at", models.DateTimeField()),
                ("kind", models.CharField(max_length=20)),
                ("details", models.JSONField(default=dict)),
                ("by", models.CharField(max_length=150)),
                ("reason", models.TextField(blank=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="EventWithdrawal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("by", models.CharField(max_length=150)),
                ("reason", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="UpgradeNote",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("was_usable", models.BooleanField()),
                ("was_status", models.CharField(max_length=12)),
                ("was_why", models.CharField(blank=True, max_length=100)),
                ("was_due", models.DateField(null=True)),
                ("text", models.TextField(blank=True)),
                ("read_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name="gauge",
            name="bars",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="gauge",
            name="changed_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="gauge",
            name="doubted_since",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="gauge",
            name="unusable_from",
            field=models.DateField(null=True),
        ),
        migrations.AddIndex(
            model_name="gauge",
            index=models.Index(fields=["changed_at"], name="gauge_changed"),
        ),
        migrations.AddIndex(
            model_name="gauge",
            index=models.Index(
                condition=models.Q(("doubted_since__isnull", False)),
                fields=["number_key"],
                name="gauge_in_doubt",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="gauge",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="events", to="inventory.gauge"
            ),
        ),
        migrations.AddField(
            model_name="eventwithdrawal",
            name="event",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="withdrawal", to="inventory.event"
            ),
        ),
        migrations.AddField(
            model_name="upgradenote",
            name="gauge",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="inventory.gauge"
            ),
        ),
    ]
