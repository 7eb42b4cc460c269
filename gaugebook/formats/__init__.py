"""Dates are written as ISO 8601, which nobody can misread."""
