"""Saved calibrations: saving, withdrawing, reading back and reporting them."""
