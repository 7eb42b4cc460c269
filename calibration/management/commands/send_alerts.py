from typing import Any

from django.core.management import CommandError

from calibration.alerts.run import send_alerts
from calibration.models import Alert, Mail
from inventory.management.base import Command as Base


class Command(Base):
    help = "Bring wear, forecasts and due dates up to date, and send all that is pending, retries included."

    def run(self, **_options: Any) -> None:
        outcomes = send_alerts(at_once=True)
        self.stdout.write(f"Mails sent: {outcomes['sent']}.")
        if outcomes["kept"]:
            self.stdout.write(f"Mails kept on the Alerts page, as EMAIL_URL is not set: {outcomes['kept']}.")
        if Alert.objects.filter(rounds=0, notify_at__isnull=False).exists():
            self.stdout.write(
                "Some alerts have nobody to go to. Set GAUGEBOOK_ALERT_TO, or give an admin an address."
            )
        if outcomes["failed"]:
            errors = Mail.objects.filter(state=Mail.State.FAILED).values_list("recipient", "error")[:10]
            lines = "".join(f"\n  {recipient}: {error}" for recipient, error in errors)
            raise CommandError(f"Mails that failed and will be tried again: {outcomes['failed']}.{lines}")
