"""The register: gauges, places, people, movements, the audit trail, spreadsheets and labels."""
