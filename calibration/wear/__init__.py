"""Wear over time: forecasts, intervals, and where clause 3.10 puts each gauge."""
