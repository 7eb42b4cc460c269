"""What calibrations add to a gauge's timeline, and what the lab derives from it."""
