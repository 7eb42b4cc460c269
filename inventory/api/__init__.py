"""The register's part of the API."""

from inventory import former_names

former_names.keep_in(__name__)
