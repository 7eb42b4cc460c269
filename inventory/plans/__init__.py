"""Test plans: reading them, changing them, and carrying them in exports."""
