"""The register: gauges, places, people, movements, the audit trail, spreadsheets and labels."""

from inventory import former_names

former_names.install()
former_names.keep_in(__name__)
