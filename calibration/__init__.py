"""Readings, verdicts, certificates, wear, and alerts with their tasks."""
