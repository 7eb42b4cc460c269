"""Test plans: points with limits, in any unit. Their values are exact decimals, and are not lengths."""
