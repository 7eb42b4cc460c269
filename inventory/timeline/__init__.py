"""A gauge's events, and the one writer of its standing.

Every change loads the gauge's `Timeline`, adds its facts, and calls `writer.restate`.
"""
