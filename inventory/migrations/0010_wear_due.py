from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0009_sort_keys"),
    ]

    operations = [
        migrations.AddField(
            model_name="preferences",
            name="wear_brings_due_forward",
            field=models.BooleanField(
                default=False,
                help_text="A gauge is then due by its earliest wear-out date, but never with less notice than “due soon” gives.",
                verbose_name="the wear forecast brings due dates forward",
            ),
        ),
    ]
