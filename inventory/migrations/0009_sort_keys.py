"""Gives the gauges that are already there the key by which lists sort them."""

import re
from typing import Any

from django.db import migrations


def fill(apps: Any, editor: Any) -> None:
    rows = [
        (re.sub(r"0*([0-9]+)", lambda found: f"{len(found[1]):02}{found[1]}", number), key)
        for key, number in apps.get_model("inventory.Gauge").objects.values_list("pk", "number_key")
    ]
    with editor.connection.cursor() as cursor:
        cursor.executemany("UPDATE inventory_gauge SET sort_key = %s WHERE id = %s", rows)


class Migration(migrations.Migration):
    dependencies = [("inventory", "0008_the_gauge_room")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
