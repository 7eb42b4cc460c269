"""Registering and changing gauges, finding them, places and movements."""
