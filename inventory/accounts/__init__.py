"""People, roles, the lab's policy and the audit trail."""
