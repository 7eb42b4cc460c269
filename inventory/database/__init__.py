"""Bulk writes, triggers, upgrade and backup."""
