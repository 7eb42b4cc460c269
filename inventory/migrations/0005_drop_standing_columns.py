from typing import Any

from django.db import migrations

# The events now hold what these did.
COLUMNS = (
    "due_set_after",
    "due_set_to",
    "held_at",
    "held_on",
    "hold_open",
    "last_entered_at",
    "outdated_on",
    "prior_calibration",
    "prior_limit_set",
    "recall",
    "recall_open",
    "recalled_at",
    "recalled_on",
    "status_since",
    "used_up_on",
)


def refuse_to_forget(apps: Any, _editor: Any) -> None:
    if apps.get_model("inventory.Event").objects.exists():
        raise RuntimeError(
            "Going back would release every held gauge. Restore a backup of the earlier release."
        )


class Migration(migrations.Migration):
    dependencies = [("inventory", "0004_events_from_columns")]
    operations = [
        *(migrations.RemoveField("gauge", name) for name in COLUMNS),
        migrations.RunPython(migrations.RunPython.noop, refuse_to_forget),
    ]
