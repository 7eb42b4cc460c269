"""Saved calibrations: saving, withdrawing, reading back and reporting them."""

from inventory import former_names

former_names.keep_in(__name__)
