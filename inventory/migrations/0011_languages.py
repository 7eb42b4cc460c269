import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import inventory.languages.choice


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0010_wear_due"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="apitoken",
            options={"verbose_name": "API token", "verbose_name_plural": "API tokens"},
        ),
        migrations.AlterModelOptions(
            name="gauge",
            options={"verbose_name": "gauge", "verbose_name_plural": "gauges"},
        ),
        migrations.AlterModelOptions(
            name="location",
            options={"ordering": ["key"], "verbose_name": "location", "verbose_name_plural": "locations"},
        ),
        migrations.AlterModelOptions(
            name="user",
            options={"verbose_name": "user", "verbose_name_plural": "users"},
        ),
        migrations.AddField(
            model_name="preferences",
            name="certificate_language",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=15,
                validators=[inventory.languages.choice.validate],
                verbose_name="language of certificates and labels",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="language",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=15,
                validators=[inventory.languages.choice.validate],
                verbose_name="language",
            ),
        ),
        migrations.AlterField(
            model_name="apitoken",
            name="created_at",
            field=models.DateTimeField(default=django.utils.timezone.now, verbose_name="created at"),
        ),
        migrations.AlterField(
            model_name="apitoken",
            name="name",
            field=models.CharField(max_length=100, verbose_name="name"),
        ),
        migrations.AlterField(
            model_name="apitoken",
            name="revoked_at",
            field=models.DateTimeField(null=True, verbose_name="revoked at"),
        ),
        migrations.AlterField(
            model_name="apitoken",
            name="start",
            field=models.CharField(max_length=8, verbose_name="start"),
        ),
        migrations.AlterField(
            model_name="apitoken",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="tokens",
                to=settings.AUTH_USER_MODEL,
                verbose_name="user",
            ),
        ),
    ]
