from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0006_languages"),
    ]

    operations = [
        migrations.AddField(
            model_name="scheduler",
            name="login_after",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="scheduler",
            name="mail_failing_since",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="scheduler",
            name="refusals",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="scheduler",
            name="refused_login",
            field=models.CharField(default="", max_length=64),
        ),
    ]
