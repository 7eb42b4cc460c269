"""The key in a label's link, which opens that one gauge's status with no sign-in."""

import hmac

from django.utils.crypto import constant_time_compare

from inventory.models import Gauge, Preferences
from inventory.models.gauge import key_of
from inventory.register import lookup

# 80 bits. A longer key would make the QR code too fine for a tape.
_DIGITS = 20


def key_for(number: str, policy: Preferences) -> str:
    """Nothing while the setting is off."""
    if not (policy.public_status and policy.label_secret):
        return ""
    return hmac.new(policy.label_secret.encode(), key_of(number).encode(), "sha256").hexdigest()[:_DIGITS]


def opened_by(number: str, key: str) -> Gauge | None:
    if key and constant_time_compare(key.lower(), key_for(number, Preferences.current())):
        return lookup.gauges().filter(number_key=key_of(number)).first()
    return None
