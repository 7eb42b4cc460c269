"""Calibration history, in and out of spreadsheets."""

from inventory import former_names

former_names.keep_in(__name__)
