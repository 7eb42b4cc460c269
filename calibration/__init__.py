"""Readings, verdicts, certificates, wear, and alerts with their tasks."""

from inventory import former_names

former_names.keep_in(__name__)
