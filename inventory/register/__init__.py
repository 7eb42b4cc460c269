"""Registering and changing gauges, finding them, places and movements."""

from inventory import former_names

former_names.keep_in(__name__)
