"""Metric and unified screw threads: their names, their pitch diameters, and how these are measured."""
