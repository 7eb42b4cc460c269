"""Calibration history, in and out of spreadsheets."""
