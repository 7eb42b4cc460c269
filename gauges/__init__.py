"""The metrology of plain limit gauges. Plain Python: no Django, and no I/O but its own tables."""
