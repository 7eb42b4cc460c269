"""Alerts: raising them, finding who is to hear, and mailing them."""
