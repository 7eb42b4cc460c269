"""Spreadsheets in and out.

An import goes: `reading`, `columns`, an importer such as `gauges_in`, `importing`.
"""
