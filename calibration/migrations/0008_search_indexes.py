import django.db.models.fields.json
import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("calibration", "0007_mail_server")]

    operations = [
        migrations.AddIndex(
            model_name="calibration",
            index=models.Index(
                condition=models.Q(("is_history", False)), fields=["date", "id"], name="calibration_made_here"
            ),
        ),
        migrations.AddIndex(
            model_name="calibration",
            index=models.Index(
                django.db.models.functions.text.Upper(
                    django.db.models.fields.json.KeyTextTransform("certificate_number", "inputs")
                ),
                condition=models.Q(("inputs__has_key", "certificate_number")),
                name="calibration_outside_number",
            ),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(
                django.db.models.functions.text.Upper("number"), name="certificate_number_any_case"
            ),
        ),
    ]
